#pragma once

#include <cstring>
#include <set>
#include <string_view>
#include <vector>

#include "bridge/r_api.h"

namespace optimlab {

// Not by address, since looking a name up can force a promise that draws random numbers.
struct BySpelling {
  bool operator()(SEXP a, SEXP b) const { return std::strcmp(symbol_name(a), symbol_name(b)) < 0; }
};
using Symbols = std::set<SEXP, BySpelling>;

// Null for a string that is empty, or too long to be meant as a name.
SEXP name_as_symbol(SEXP text);
// For a + b + c, the calls a + b + c and a + b. A written-out sum nests as deeply as it is long, so
// this is how to follow it without recursion. Empty if `code` is not a call of such an operator.
std::vector<SEXP> operator_chain(SEXP code);

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names);
bool is_part_of_dots(std::string_view name);

// The names that some R code may take from outside itself. Where that is unclear, a name counts.
class FreeNames {
 public:
  FreeNames(SEXP formals, SEXP code) { read_function(formals, code); }

  Symbols variables;
  Symbols functions;
  Symbols texts;         // short strings, as symbols, since they can name either
  bool dynamic = false;  // the code looks up names that it computes
  bool dots = false;

 private:
  void read_function(SEXP formals, SEXP body);
  void read(SEXP code);
  void read_apart(SEXP code);
  void read_call(SEXP call);
  void read_target(SEXP target);
  bool is_local(SEXP symbol) const;

  std::vector<SEXP> locals_;  // certain to have been assigned by now
};

}  // namespace optimlab
