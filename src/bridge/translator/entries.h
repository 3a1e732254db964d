#pragma once

#include <vector>

#include "bridge/translator/handlers.h"

// The ways to write an entry of the operation table, and the parts of that table.

namespace optimlab::translator {

inline Operation syntax(const char* name, Handler handler) {
  return {name, Style::Syntax, handler};
}

inline Operation handled(const char* name, Handler handler) {
  return {name, Style::Handled, handler};
}

inline Operation pure(const char* name, Handler handler, Op op = Op::Copy) {
  return {name, Style::Pure, handler, nullptr, op};
}

// Defined by R code, in which each function name means the entry of this table.
inline Operation rewritten(const char* name, const char* code) {
  return {name, Style::Pure, rewrite, code};
}

inline Operation generic(Operation operation) {
  operation.generic = true;
  return operation;
}

inline Operation in(const char* package, Operation operation) {
  operation.package = package;
  return operation;
}

// A rewrite that gives its result R's names by itself.
inline Operation naming(Operation operation) {
  operation.keeps_names = true;
  return operation;
}

inline Operation statistic(const char* name, const char* code) {
  return in("stats", rewritten(name, code));
}

// A rewrite that takes a function. R never folds it, as that function might not be pure.
inline Operation functional(const char* name, const char* code) {
  Operation operation{name, Style::Handled, rewrite, code};
  operation.keeps_names = true;
  return operation;
}

std::vector<Operation> matrix_entries();
std::vector<Operation> algebra_entries();
std::vector<Operation> distribution_entries();
std::vector<Operation> tail_entries();
std::vector<Operation> functional_entries();
std::vector<Operation> summary_entries();
std::vector<Operation> curve_entries();
std::vector<Operation> routine_entries();
std::vector<Operation> folded_entries();

// What R may be left to do with a function; see calls_to_r.h.
enum class Role : std::uint8_t {
  Structural,   // its result can turn on attributes or change in size, so it needs fixed arguments
  Numerical,    // numbers in, and an object of a fixed shape out
  Elementwise,  // the same, one element at a time
  Functional    // Numerical, and it calls a function that it is given
};
Role role_of(const Operation& operation);

bool draws_by_default(const Operation& operation);
// False if these arguments would have a pure function draw, or look a function up by name.
bool is_harmless(const Operation& operation, const Arguments& arguments);

}  // namespace optimlab::translator
