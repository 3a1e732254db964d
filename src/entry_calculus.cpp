#include "bridge/convert.h"
#include "bridge/user_function.h"
#include "calculus/central_differences.h"
#include "calculus/sequences.h"

// [[Rcpp::export(rng = false)]]
SEXP cpp_central_differences(SEXP problem, SEXP steps, int order) {
  optimlab::RStream stream;
  optimlab::Limiter limiter;
  const optimlab::Box open;
  optimlab::UserFunction f(problem, open, stream, limiter);
  const optimlab::Vector x = optimlab::to_vector(optimlab::list_element(problem, "x"));
  const optimlab::Vector h = optimlab::to_vector(steps);
  if (order == 1) return optimlab::to_r(optimlab::central_gradient(f, x, h));
  return optimlab::to_r(optimlab::central_hessian(f, x, h));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_richardson(SEXP problem, double h, int levels, int order) {
  optimlab::RStream stream;
  optimlab::Limiter limiter;
  const optimlab::Box open;
  optimlab::UserFunction f(problem, open, stream, limiter);
  const optimlab::Extrapolation result =
      optimlab::extrapolate(f, optimlab::list_number(problem, "x"), h, levels, order);
  return Rcpp::List::create(Rcpp::Named("estimate") = result.estimate,
                            Rcpp::Named("error") = result.error,
                            Rcpp::Named("table") = optimlab::to_r(result.table));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_aitken(SEXP sequences) {
  return optimlab::to_r(optimlab::aitken(optimlab::to_matrix(sequences)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_estimate_convergence(SEXP gaps) {
  const optimlab::Convergence found = optimlab::estimate_convergence(optimlab::to_matrix(gaps));
  return Rcpp::List::create(Rcpp::Named("order") = found.order, Rcpp::Named("rate") = found.rate,
                            Rcpp::Named("sublinear") = found.sublinear);
}
