#include "bridge/compile.h"
#include "bridge/packer.h"
#include "bridge/translator/translator.h"
#include "program/squares.h"

// Returns the program, with any `call` that it leaves to R in `report`. Or returns NULL, with the
// `call` at fault and the `reason` there.
// [[Rcpp::export(rng = false)]]
SEXP cpp_compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report) {
  try {
    const Rcpp::XPtr<optimlab::Compiled> compiled(
        optimlab::compile(f, x, dots, expected, report).release());
    Rcpp::Environment(report).assign("call", compiled->left_to_r);
    return compiled;
  } catch (const optimlab::translator::Refusal& refusal) {
    const Rcpp::Environment environment(report);
    environment.assign("call", refusal.call);
    environment.assign("reason", refusal.reason);
    return R_NilValue;
  }
}

// R's collector cannot see how much a program holds, so it is freed as soon as a run ends.
// [[Rcpp::export(rng = false)]]
void cpp_release(SEXP program) {
  if (program != R_NilValue) Rcpp::XPtr<optimlab::Compiled>(program).release();
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pack(SEXP value) { return optimlab::Packer(value).packed(); }

// A reference that keeps `value` for as long as `owner` lives, and that is saved empty.
// [[Rcpp::export(rng = false)]]
SEXP cpp_transient(SEXP owner, SEXP value) {
  return R_MakeWeakRef(owner, value, R_NilValue, FALSE);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_transient_value(SEXP reference) {
  return TYPEOF(reference) == WEAKREFSXP ? R_WeakRefValue(reference) : R_NilValue;
}

// Unlike identical(), this tells a value that was assigned anew from one that was left alone.
// [[Rcpp::export(rng = false)]]
bool cpp_is_same_object(SEXP first, SEXP second) { return first == second; }

// Whether the program is a sum of squares and nothing else.
// [[Rcpp::export(rng = false)]]
bool cpp_is_bare_squares(SEXP program) {
  const optimlab::Squares squares =
      optimlab::find_squares(Rcpp::XPtr<optimlab::Compiled>(program)->program);
  return !squares.weights.empty() && !squares.has_constant;
}
