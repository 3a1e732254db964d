#include "bridge/choice.h"
#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "course/penalty_method.h"
#include "local/minimizer.h"

namespace {

// solve() would not do, since it tells neither that a run has converged nor that it runs away.
bool descend_while(optimlab::Objective& objective, optimlab::Point& point,
                   const std::function<bool()>& goes_on) {
  optimlab::Steps unrecorded;
  optimlab::Minimizer minimizer(objective, point, "auto", unrecorded);
  optimlab::Point next;
  while (goes_on() && minimizer.step(point, next) == optimlab::Step::Moved) std::swap(point, next);
  return minimizer.has_converged();
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_penalty_method(SEXP problem, SEXP start_values, SEXP settings, double rows) {
  using optimlab::Penalty;
  const optimlab::Choices<Penalty> kinds = {{"penalty", Penalty::Quadratic},
                                            {"barrier", Penalty::Barrier},
                                            {"augmented_lagrangian", Penalty::AugmentedLagrangian}};
  optimlab::FunctionSession session(problem);
  optimlab::PenaltyMethod method(
      session.constrained(), session.start(), optimlab::to_vector(start_values),
      {kinds.in(settings, "method"), optimlab::list_number(settings, "weight"),
       optimlab::list_number(settings, "growth"), descend_while});
  session.more_fields = [&] {
    return Rcpp::List::create(Rcpp::Named("multipliers") = optimlab::to_r(method.multipliers()),
                              Rcpp::Named("latest") = optimlab::to_r(method.latest().x),
                              Rcpp::Named("violation") = method.violation());
  };
  return session.drive(method, rows, &method.latest());
}
