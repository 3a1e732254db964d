#pragma once

#include <memory>

#include "bridge/translator/captures.h"
#include "bridge/translator/constraint_rows.h"
#include "core/function.h"
#include "fit/likelihood.h"
#include "program/program.h"

namespace optimlab {

// An R function as a program, with what it read from R's environments.
struct Compiled {
  Program program;
  translator::Captures captures;
  RObject left_to_r;  // the first call that the program has R evaluate, or NULL
  bool is_reused = false;
};

// The `program` of a list that R has prepared, or null if the function did not compile.
inline const Compiled* compiled_in(SEXP prepared) {
  SEXP program = list_element(prepared, "program");
  return program == R_NilValue ? nullptr : Rcpp::XPtr<Compiled>(program).checked_get();
}

inline Trust trust_in(const Program& program) {
  if (program.calls_r) return Trust::Given;
  if (program.decides) return Trust::Branched;
  if (program.kinks) return Trust::Kinked;
  return program.polynomial ? Trust::Polynomial : Trust::Smooth;
}

// Translates f(x, ...), or reuses a retired program that fits, and checks the program against
// `expected`, R's own value at x. Throws translator::Refusal, or Halt at the time limit. If R
// signals a condition meanwhile, `report` gets the `call` at fault.
std::unique_ptr<Compiled> compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report,
                                  Limiter& limiter);

struct CompiledLikelihood {
  fit::Likelihood reading;
  std::unique_ptr<Compiled> terms;  // see fit::read_likelihood(); null if there are none
};

// Translates f(x) with its probabilities marked, and reads at x what sign * f is.
CompiledLikelihood compile_likelihood(SEXP f, SEXP x, double sign, SEXP report, Limiter& limiter);

struct CompiledResiduals {
  translator::ConstraintRows rows;
  std::unique_ptr<Compiled> equalities;  // null, like the next, if there are none
  std::unique_ptr<Compiled> inequalities;
};

// The same for an f that returns a list of the results of `equality`, `inequality` and
// `constraints`, by those names. `size` is the length of unlist(f(x)).
CompiledResiduals compile_residuals(SEXP f, SEXP x, Index size, SEXP report, Limiter& limiter);

}  // namespace optimlab
