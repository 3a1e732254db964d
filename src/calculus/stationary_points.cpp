#include "calculus/stationary_points.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "calculus/tolerances.h"
#include "core/factorizations.h"
#include "verify/multipliers.h"

namespace optimlab {

namespace {

constexpr int kMostSteps = 150;
constexpr int kMostHalvings = 12;
constexpr double kLongestStep = 0.25;

// Roberts's additive sequence, which fills a cube of any dimension evenly. It begins at the centre.
class Spread {
 public:
  explicit Spread(Index n) : step_(n), position_(Vector::Constant(n, 0.5)) {
    double root = 2;
    for (int round = 0; round < 60; ++round)
      root = std::pow(1 + root, 1 / static_cast<double>(n + 1));
    for (Index i = 0; i < n; ++i) step_[i] = std::pow(root, -static_cast<double>(i + 1));
  }

  Vector next() {
    Vector current = position_;
    position_ = (position_ + step_).unaryExpr([](double u) { return u - std::floor(u); });
    return current;
  }

 private:
  Vector step_;
  Vector position_;
};

class LagrangeSolver {
 public:
  LagrangeSolver(Constrained& problem, const StationarySearch& search, std::vector<Index> active)
      : problem_(problem),
        search_(search),
        width_(search.upper - search.lower),
        active_(std::move(active)) {}

  std::optional<Point> solve(const Vector& start) {
    const Index n = start.size();
    const auto m = static_cast<Index>(active_.size());
    State state = state_at(start, std::nullopt);
    for (int round = 0; round < kMostSteps && all_finite(state.equations); ++round) {
      Vector all = Vector::Zero(problem_.size());
      for (Index k = 0; k < m; ++k) all[active_[k]] = state.multipliers[k];
      Matrix system = Matrix::Zero(n + m, n + m);
      system.topLeftCorner(n, n) =
          problem_.lagrangian_hessian(state.point, all) * width_.asDiagonal();
      system.topRightCorner(n, m) = state.normals.transpose();
      system.bottomLeftCorner(m, n) = state.normals * width_.asDiagonal();
      if (!system.allFinite()) return std::nullopt;
      // Each equation is weighted by its own slope, so that none dominates through its units.
      const Vector weights = unit_row_scale(system);
      const Vector step =
          least_squares(weights.asDiagonal() * system, -weights.cwiseProduct(state.equations),
                        problem_.objective().limiter());
      const double length = step.head(n).lpNorm<Eigen::Infinity>();
      if (step.isZero(0) || !improve(state, step * std::min(1.0, kLongestStep / length), weights)) {
        return state.point;
      }
      if (length < tol::kLastNewtonStep && round > 0) break;
    }
    if (!all_finite(state.equations)) return std::nullopt;
    return state.point;
  }

 private:
  struct State {
    Point point;
    Vector multipliers;
    Matrix normals;
    Vector equations;
  };

  State state_at(const Vector& x, const std::optional<Vector>& multipliers) const {
    State state{{x, problem_.objective().value(x)}, {}, {}, Vector::Constant(1, kNaN)};
    if (!std::isfinite(state.point.f)) return state;
    Vector gradient(x.size());
    problem_.objective().gradient(state.point, gradient);
    const Vector values = problem_.values(x);
    state.normals = rows_of(problem_.jacobian(x, values), active_);
    if (!all_finite(gradient) || !state.normals.allFinite()) return state;
    state.multipliers =
        multipliers ? *multipliers
                    : free_multipliers(state.normals, gradient, problem_.objective().limiter());
    state.equations.resize(x.size() + state.normals.rows());
    state.equations.head(x.size()) = gradient + state.normals.transpose() * state.multipliers;
    state.equations.tail(state.normals.rows()) = rows_of(values, active_);
    return state;
  }

  bool improve(State& state, Vector step, const Vector& weights) const {
    const Index n = width_.size();
    const double error = safe_norm(weights.cwiseProduct(state.equations));
    for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
      const Vector x = (state.point.x + width_.cwiseProduct(step.head(n)))
                           .cwiseMax(search_.lower)
                           .cwiseMin(search_.upper);
      State trial = state_at(x, Vector(state.multipliers + step.tail(step.size() - n)));
      if (!all_finite(trial.equations) ||
          !(safe_norm(weights.cwiseProduct(trial.equations)) < (1 - tol::kLeastErrorCut) * error))
        continue;
      state = std::move(trial);
      return true;
    }
    return false;
  }

  Constrained& problem_;
  const StationarySearch& search_;
  Vector width_;
  std::vector<Index> active_;
};

}  // namespace

void find_stationary_points(Constrained& problem, const StationarySearch& search) {
  const Index n = search.lower.size();
  const Vector width = search.upper - search.lower;
  const Index inequalities = problem.size() - problem.equalities();
  std::vector<Point> found;
  for (std::uint32_t subset = 0; subset < (1U << inequalities); ++subset) {
    std::vector<Index> active(problem.equalities());
    std::iota(active.begin(), active.end(), 0);
    for (Index i = 0; i < inequalities; ++i) {
      if (((subset >> i) & 1U) != 0) active.push_back(problem.equalities() + i);
    }
    if (subset != 0 && static_cast<Index>(active.size()) > n) continue;
    LagrangeSolver solver(problem, search, active);
    Spread spread(n);
    for (Index start = 0; start < search.starts; ++start) {
      const std::optional<Point> point =
          solver.solve(search.lower + width.cwiseProduct(spread.next()));
      if (!point) continue;
      const bool known = std::any_of(found.begin(), found.end(), [&](const Point& other) {
        return (other.x - point->x).cwiseQuotient(width).lpNorm<Eigen::Infinity>() <
               tol::kSamePoint;
      });
      if (known || !search.accepts(*point)) continue;
      found.push_back(*point);
      if (static_cast<Index>(found.size()) == search.most_points) return;
    }
  }
}

}  // namespace optimlab
