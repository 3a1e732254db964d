#include "calculus/lagrange_solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculus/tolerances.h"
#include "core/factorizations.h"
#include "verify/multipliers.h"

namespace optimlab {

namespace {

constexpr int kMostSteps = 150;
constexpr int kMostHalvings = 12;
constexpr double kLongestStep = 0.25;

}  // namespace

LagrangeSolver::LagrangeSolver(Constrained& problem, Vector lower, Vector upper,
                               std::vector<Index> active, Equations kind)
    : problem_(problem),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      width_(upper_ - lower_),
      active_(std::move(active)),
      kind_(kind) {}

std::optional<Point> LagrangeSolver::solve(const Vector& start) const {
  State state = state_at(start, std::nullopt);
  for (int round = 0; round < kMostSteps && all_finite(state.equations); ++round) {
    const Matrix system = slopes_at(state);
    if (!system.allFinite()) return std::nullopt;
    // Each equation is weighted by its own slope, so that none dominates through its units.
    const Vector weights = unit_row_scale(system);
    const Vector step =
        least_squares(weights.asDiagonal() * system, -weights.cwiseProduct(state.equations),
                      problem_.objective().limiter());
    const double length = step.head(start.size()).lpNorm<Eigen::Infinity>();
    if (!all_finite(step) || step.isZero(0) ||
        !improve(state, step * std::min(1.0, kLongestStep / length), weights))
      break;
    if (length < tol::kLastNewtonStep && round > 0) break;
  }
  if (!all_finite(state.equations)) return std::nullopt;
  return state.point;
}

std::optional<Point> LagrangeSolver::solve_across(const Vector& start, Index i) const {
  LagrangeSolver pinned = *this;
  pinned.width_[i] = 0;
  return pinned.solve(start);
}

double LagrangeSolver::error_at(const Vector& x) const {
  const Vector equations = state_at(x, std::nullopt).equations;
  return all_finite(equations) ? safe_norm(equations) : kInfinity;
}

LagrangeSolver::State LagrangeSolver::state_at(const Vector& x,
                                               const std::optional<Vector>& multipliers) const {
  const auto m = static_cast<Index>(active_.size());
  Limiter& limiter = problem_.objective().limiter();
  State state{{x, problem_.objective().value(x)}, Vector::Zero(m), {}, Vector::Constant(1, kNaN)};
  Vector gradient = Vector::Zero(x.size());
  if (kind_ == Equations::Stationary) {
    if (!std::isfinite(state.point.f)) return state;
    problem_.objective().gradient(state.point, gradient);
  }
  const Vector values = problem_.values(x);
  state.normals = rows_of(problem_.jacobian(x, values), active_);
  if (!all_finite(gradient) || !state.normals.allFinite()) return state;
  if (multipliers) {
    state.multipliers = *multipliers;
  } else if (kind_ == Equations::Stationary) {
    state.multipliers = free_multipliers(state.normals, gradient, limiter);
  } else if (kind_ == Equations::Dependent) {
    const Matrix gram = product(state.normals, state.normals.transpose(), limiter);
    state.multipliers = symmetric_spectrum(gram, limiter).vectors.col(0);
  }
  state.equations.setZero(x.size() + m + (kind_ == Equations::Dependent ? 1 : 0));
  state.equations.head(x.size()) = gradient + transposed_times(state.normals, state.multipliers);
  state.equations.segment(x.size(), m) = rows_of(values, active_);
  if (kind_ == Equations::Dependent)
    state.equations[x.size() + m] = (state.multipliers.squaredNorm() - 1) / 2;
  return state;
}

// The derivatives of the equations by x, in shares of the box, and by the multipliers.
Matrix LagrangeSolver::slopes_at(const State& state) const {
  const Index n = width_.size();
  const auto m = static_cast<Index>(active_.size());
  Matrix system = Matrix::Zero(state.equations.size(), n + m);
  system.block(n, 0, m, n) = state.normals * width_.asDiagonal();
  if (kind_ == Equations::Feasible) return system;
  Vector all = Vector::Zero(problem_.size());
  for (Index k = 0; k < m; ++k) all[active_[k]] = state.multipliers[k];
  const Matrix hessian = kind_ == Equations::Stationary
                             ? problem_.lagrangian_hessian(state.point, all)
                             : problem_.constraint_hessian(state.point.x, all);
  system.topLeftCorner(n, n) = hessian * width_.asDiagonal();
  system.topRightCorner(n, m) = state.normals.transpose();
  if (kind_ == Equations::Dependent) system.row(n + m).tail(m) = state.multipliers;
  return system;
}

bool LagrangeSolver::improve(State& state, Vector step, const Vector& weights) const {
  const Index n = width_.size();
  const double error = safe_norm(weights.cwiseProduct(state.equations));
  for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
    const Vector x =
        (state.point.x + width_.cwiseProduct(step.head(n))).cwiseMax(lower_).cwiseMin(upper_);
    State trial = state_at(x, Vector(state.multipliers + step.tail(step.size() - n)));
    if (!all_finite(trial.equations) ||
        !(safe_norm(weights.cwiseProduct(trial.equations)) < (1 - tol::kLeastErrorCut) * error))
      continue;
    state = std::move(trial);
    return true;
  }
  return false;
}

}  // namespace optimlab
