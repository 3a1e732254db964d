#include "bridge/compile.h"
#include "bridge/convert.h"
#include "core/status.h"
#include "laplace/vanishing.h"

namespace {

using MarginalPointer = Rcpp::XPtr<optimlab::laplace::Marginal>;

std::vector<int> positions_from_zero(SEXP positions) {
  auto result = Rcpp::as<std::vector<int>>(positions);
  for (int& position : result) --position;
  return result;
}

}  // namespace

// `model` is the list that the R function open_marginal() makes.
// [[Rcpp::export(rng = false)]]
SEXP cpp_marginal(SEXP model) {
  const auto field = [&](const char* name) { return optimlab::list_element(model, name); };
  const optimlab::Program& joint = optimlab::compiled_in(model)->program;
  return MarginalPointer(
      new optimlab::laplace::Marginal(
          {&joint, optimlab::trust_in(joint), optimlab::list_flag(model, "maximize") ? -1.0 : 1.0,
           optimlab::to_vector(field("start")), positions_from_zero(field("fixed")),
           positions_from_zero(field("random")), optimlab::to_vector(field("lower")),
           optimlab::to_vector(field("upper")), optimlab::to_vector(field("sizes"))}),
      true, R_NilValue, field("program"));
}

// The `value`, with the `joint` at the modes, or else with the kind of `failure`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_marginal_value(SEXP pointer, SEXP x, double seconds) try {
  using Rcpp::Named;
  static constexpr std::array<const char*, 5> kFailures = {"", "not finite", "no mode", "singular",
                                                           "unrecordable"};
  const MarginalPointer marginal(pointer);
  optimlab::Limiter limiter = optimlab::interruptible_limiter(seconds);
  marginal->report_to(limiter);
  const double value = marginal->value(optimlab::to_vector(x));
  if (!std::isnan(value))
    return Rcpp::List::create(Named("value") = value, Named("joint") = marginal->joint());
  const optimlab::laplace::Failure& failure = marginal->failure();
  return Rcpp::List::create(Named("value") = value, Named("failure") = kFailures.at(failure.kind),
                            Named("effect") = failure.effect + 1, Named("reason") = failure.reason);
} catch (const optimlab::Halt& halt) {
  const bool is_late = halt.outcome.status == optimlab::Status::TimeLimit;
  return Rcpp::List::create(Rcpp::Named("value") = NA_REAL,
                            Rcpp::Named("failure") = is_late ? "late" : "dense");
}

// The fields of laplace::Vanishing, and the `value` at its `x`. Or else the
// `status` and `message` of a run that has to end.
// [[Rcpp::export(rng = false)]]
SEXP cpp_vanishing_variances(SEXP pointer, SEXP end, bool has_stalled, double seconds) try {
  using Rcpp::Named;
  const MarginalPointer marginal(pointer);
  optimlab::Limiter limiter = optimlab::interruptible_limiter(seconds);
  marginal->report_to(limiter);
  const auto [sides, x, is_better] =
      optimlab::laplace::find_vanishing(*marginal, optimlab::to_vector(end), has_stalled);
  return Rcpp::List::create(Named("sides") = optimlab::to_r(sides), Named("is_better") = is_better,
                            Named("x") = optimlab::to_r(x), Named("value") = marginal->value(x));
} catch (const optimlab::Halt& halt) {
  return Rcpp::List::create(Rcpp::Named("status") = optimlab::status_name(halt.outcome.status),
                            Rcpp::Named("message") = halt.outcome.message);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_marginal_inputs(SEXP pointer, SEXP x) {
  return optimlab::to_r(MarginalPointer(pointer)->inputs_near(optimlab::to_vector(x)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_marginal_variances(SEXP pointer, SEXP x, SEXP covariance) {
  const MarginalPointer marginal(pointer);
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  marginal->report_to(limiter);
  return optimlab::to_r(
      marginal->variances(optimlab::to_vector(x), optimlab::to_matrix(covariance)));
}

// [[Rcpp::export(rng = false)]]
void cpp_release_marginal(SEXP pointer) { MarginalPointer(pointer)->release(); }
