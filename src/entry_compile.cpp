#include "bridge/compile.h"
#include "bridge/translator/translator.h"

// Returns the program, or NULL with the `call` and the `reason` left in `report`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report) {
  try {
    return Rcpp::XPtr<optimlab::Compiled>(
        optimlab::compile(f, x, dots, expected, report).release());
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
