#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "core/factorizations.h"
#include "fit/covariance.h"
#include "fit/noisy_hessian.h"
#include "fit/profile.h"
#include "fit/resampling.h"
#include "fit/tolerances.h"
#include "solve/solve.h"

namespace {

using namespace optimlab;
using Rcpp::Named;

// The session's problem, from another start and with one variable held there.
std::optional<Point> minimize_holding(FunctionSession& session, Index held, Vector x) {
  Vector lower = to_vector(session.option("lower"));
  Vector upper = to_vector(session.option("upper"));
  lower[held] = upper[held] = x[held];
  const Box box(lower, upper);
  box.project(x);
  Limiter& limiter = session.limiter();
  std::optional<UserMap> residuals;
  std::optional<SumOfSquares> squares;
  if (SEXP map = session.option("residuals"); map != R_NilValue) {
    squares.emplace(residuals.emplace(map, box, session.random(), limiter), box, x, limiter);
  }
  Function& function = squares ? static_cast<Function&>(*squares) : session.function();
  Objective objective(function, box, x, session.sign() < 0, kInfinity, limiter);
  UserConstraints constraints(session.problem(), objective, x, session.random());
  const Point start{x, objective.value(x)};
  Problem problem{constraints.problem(), start, constraints.problem().values(x),
                  programs_of(session.problem())};
  problem.programs.lower = std::move(lower);
  problem.programs.upper = std::move(upper);
  problem.may_be_read = true;
  return solve(problem);
}

}  // namespace

// The `value`, `f` and `z` of the fits on one side of the estimate, which is the problem's start,
// and the `limit` if that is wanted and was passed. Or else a `better` point.
// [[Rcpp::export(rng = false)]]
SEXP cpp_profile(SEXP problem, int parameter, double side, double error, bool wants_limit) try {
  FunctionSession session(problem);
  const Index j = parameter - 1;
  const auto noise = [&](const Vector& x) {
    return fit::noise_near(session.objective(), x, fit::kFinestSpacing);
  };
  const fit::Profile profile{
      [&](Vector x) { return minimize_holding(session, j, std::move(x)); },
      noise,
      session.start(),
      j,
      error,
      list_number(problem, "variance"),
      std::max(list_number(problem, "rounding"), fit::kNoiseMargin * noise(session.start().x)),
      list_number(problem, "reach")};
  const std::vector<fit::HeldFit> fits =
      profile.walk(side, REAL(session.option(side < 0 ? "lower" : "upper"))[j]);
  const bool crosses = wants_limit && fits.size() > 1 && fits.back().z >= profile.reach;
  const double limit = crosses ? profile.crossing(fits[fits.size() - 2], fits.back()) : NA_REAL;
  std::vector<double> values;
  std::vector<double> f;
  std::vector<double> z;
  for (const fit::HeldFit& held : fits) {
    values.push_back(held.x[j]);
    f.push_back(session.sign() * held.f);
    z.push_back(side * held.z + 0.0);
  }
  return Rcpp::List::create(Named("value") = values, Named("f") = f, Named("z") = z,
                            Named("limit") = limit);
} catch (const fit::BetterFit& better) {
  return Rcpp::List::create(Named("better") = to_r(better.x));
}

// The estimates if each of the problem's `terms` counts as often as `counts` says, or NULL if that
// fit fails. The terms are residuals, or else they add up to the minimised function.
// [[Rcpp::export(rng = false)]]
SEXP cpp_resampled_fit(SEXP problem, SEXP counts, bool are_residuals) {
  FunctionSession session(problem);
  Limiter& limiter = session.limiter();
  const Box& box = session.objective().box();
  const Vector& x = session.start().x;
  UserMap terms(session.option("terms"), box, session.random(), limiter);
  Vector factors = to_vector(counts);
  if (are_residuals) factors = factors.cwiseSqrt();
  fit::Reweighted resample(terms, std::move(factors));
  std::unique_ptr<Function> total = std::make_unique<fit::SumOfTerms>(resample);
  if (are_residuals) total = std::make_unique<SumOfSquares>(resample, box, x, limiter);
  Objective objective(*total, box, x, false, kInfinity, limiter);
  UserConstraints constraints(problem, objective, x, session.random());
  const Point start{x, objective.value(x)};
  const std::optional<Point> found =
      solve({constraints.problem(), start, constraints.problem().values(x), {}});
  return found ? SEXP{to_r(found->x)} : R_NilValue;
}

// The Hessian at the problem's start by differences with these `steps`. Without them it chooses its
// own, or gives NULL if f has no noise to speak of.
// [[Rcpp::export(rng = false)]]
SEXP cpp_noisy_hessian(SEXP problem, SEXP steps) {
  FunctionSession session(problem);
  const Vector taken = steps == R_NilValue
                           ? fit::steps_above_noise(session.objective(), session.start())
                           : to_vector(steps);
  if (taken.size() == 0) return R_NilValue;
  return to_r(fit::hessian_with_steps(session.objective(), session.start(), taken));
}

// From a Hessian or else a Jacobian. `rank` counts the parameters that were in effect estimated,
// among those that have a column in the Jacobian of the `equalities`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_covariance(SEXP derivatives, bool is_hessian, SEXP free, SEXP equalities, bool exact) {
  Limiter limiter = interruptible_limiter();
  const fit::Covariance found = (is_hessian ? fit::from_hessian : fit::from_jacobian)(
      to_matrix(derivatives), to_matrix(free), exact, limiter);
  const Index rank = null_space(to_matrix(equalities), limiter).cols() - found.lost;
  return Rcpp::List::create(
      Named("unscaled") = to_r(found.matrix), Named("confounded") = found.confounded,
      Named("lost") = static_cast<int>(found.lost), Named("definite") = found.definite,
      Named("rank") = static_cast<int>(rank));
}
