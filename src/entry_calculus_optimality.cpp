#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "calculus/convexity.h"
#include "calculus/stationary_points.h"
#include "program/taylor.h"
#include "verify/optimality.h"

namespace {

using optimlab::FunctionSession;
using optimlab::Point;
using optimlab::to_r;
using Rcpp::Named;

optimlab::Optimality examine(FunctionSession& session, SEXP problem, const Point& at,
                             double tolerance) {
  const optimlab::Compiled* compiled = optimlab::compiled_in(problem);
  optimlab::Objective& objective = session.objective();
  const auto taylor = [&](double x, optimlab::Index order) {
    auto terms = compiled == nullptr ? std::nullopt
                                     : optimlab::taylor_coefficients(compiled->program, x, order,
                                                                     objective.limiter());
    if (terms) {
      for (double& term : *terms) term *= objective.sign();
    }
    return terms;
  };
  return optimlab::examine(session.constrained(), at, tolerance, taylor);
}

Rcpp::List report_of(const optimlab::Optimality& report, const Point& at,
                     const optimlab::Objective& objective) {
  const Rcpp::LogicalVector conditions = Rcpp::LogicalVector::create(
      Named("stationarity") = report.stationary, Named("primal_feasibility") = report.feasible,
      Named("dual_feasibility") = report.signs_right,
      Named("complementary_slackness") = report.complementary);
  return Rcpp::List::create(
      Named("x") = to_r(at.x), Named("value") = objective.sign() * at.f,
      Named("type") = optimlab::type_name(report.type, objective.maximizing()),
      Named("conditions") = conditions, Named("gradient") = to_r(report.gradient),
      Named("constraints") = to_r(report.constraints), Named("jacobian") = to_r(report.jacobian),
      Named("active") = report.active, Named("multipliers") = to_r(report.multipliers),
      Named("residual") = to_r(report.residual), Named("regular") = report.regular,
      Named("smooth") = report.smooth, Named("hessian") = to_r(report.hessian),
      Named("tangent") = to_r(report.tangent), Named("eigenvalues") = to_r(report.eigenvalues),
      Named("minors") = to_r(report.minors),
      Named("inertia") = Rcpp::IntegerVector::create(report.rising, report.falling),
      Named("derivatives") = report.derivatives);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_examine(SEXP problem, double tolerance) {
  FunctionSession session(problem);
  return report_of(examine(session, problem, session.start(), tolerance), session.start(),
                   session.objective());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_stationary_points(SEXP problem, SEXP lower, SEXP upper, int starts, int most,
                           double tolerance) {
  FunctionSession session(problem);
  Rcpp::List reports;
  const auto accepts = [&](const Point& point) {
    const optimlab::Optimality report = examine(session, problem, point, tolerance);
    if (!report.stationary || !report.feasible) return false;
    reports.push_back(report_of(report, point, session.objective()));
    return true;
  };
  optimlab::find_stationary_points(
      session.constrained(),
      {optimlab::to_vector(lower), optimlab::to_vector(upper), starts, most, accepts});
  return reports;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_refute_convexity(SEXP problem, int samples) {
  FunctionSession session(problem);
  const auto found = optimlab::refute_convexity(session.objective(), session.start().x.size(),
                                                samples, session.random());
  session.random().hand_to_r();
  if (!found) return R_NilValue;
  return Rcpp::List::create(
      Named("from") = to_r(found->from.x), Named("to") = to_r(found->to.x),
      Named("middle") = to_r(found->middle.x),
      Named("values") = Rcpp::NumericVector{found->from.f, found->to.f, found->middle.f});
}
