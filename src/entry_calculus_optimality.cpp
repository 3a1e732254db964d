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
                             double tolerance, const std::vector<optimlab::Index>* held = nullptr) {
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
  const optimlab::ByHand by_hand{taylor, held};
  return optimlab::examine(session.constrained(), at, tolerance, &by_hand);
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

Rcpp::List solutions_of(const std::vector<optimlab::SolutionSet>& sets,
                        const optimlab::Objective& objective) {
  static constexpr std::array<const char*, 5> kVerdicts = {"holds", "wrong_sign", "infeasible",
                                                           "irregular", "no_derivative"};
  Rcpp::List solutions;
  for (const optimlab::SolutionSet& set : sets) {
    optimlab::Matrix members(set.members.size(), set.at.x.size());
    for (optimlab::Index i = 0; i < members.rows(); ++i) members.row(i) = set.members[i];
    solutions.push_back(
        Rcpp::List::create(Named("report") = report_of(set.report, set.at, objective),
                           Named("verdict") = kVerdicts.at(static_cast<std::size_t>(set.verdict)),
                           Named("members") = to_r(members)));
  }
  return solutions;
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
  const auto examination = [&](const Point& at, const std::vector<optimlab::Index>* held) {
    return examine(session, problem, at, tolerance, held);
  };
  const optimlab::StationaryPoints found = optimlab::find_stationary_points(
      session.constrained(),
      {optimlab::to_vector(lower), optimlab::to_vector(upper), starts, most, examination});
  Rcpp::List cases(found.cases.size());
  for (R_xlen_t k = 0; k < cases.size(); ++k) {
    const optimlab::ActiveSetCase& one = found.cases[k];
    Rcpp::IntegerVector active(one.active.begin(), one.active.end());
    for (int& row : active) ++row;
    cases[k] =
        Rcpp::List::create(Named("active") = active, Named("compatible") = one.compatible,
                           Named("solutions") = solutions_of(one.solutions, session.objective()));
  }
  return Rcpp::List::create(Named("points") = solutions_of(found.points, session.objective()),
                            Named("cases") = cases);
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
