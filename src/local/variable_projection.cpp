#include "local/variable_projection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/factorizations.h"
#include "local/poles.h"
#include "local/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostForProjection = 100;
constexpr Index kMostProjectedEntries = 20000000;
constexpr int kMostSecants = 5;
constexpr int kMostDampings = 12;

// A step of about `size` for variable j, towards its roomier side if a bound is in the way.
double step_in_box(const Box& box, Index j, double x, double size) {
  const double above = box.upper(j) - x;
  const double below = x - box.lower(j);
  return above >= std::min(size, below) ? std::min(size, above) : -std::min(size, below);
}

}  // namespace

bool can_separate(const Objective& objective, Index variables) {
  return objective.residuals() != nullptr && variables <= kMostForProjection &&
         objective.squares() * variables <= kMostProjectedEntries;
}

Separation::Separation(Objective& objective, const Vector& start, const Vector& reached)
    : objective_(objective), residuals_(*objective.residuals()) {
  // Where an exponential is huge or tiny, it hides other terms. Near 0 it seldom is.
  std::vector<Vector> points = {reached, start};
  if (!residuals_.is_costly()) points.emplace_back(tol::kShrunkStart * start);
  for (Vector& point : points) objective.box().project(point);
  for (Index j = 0; j < start.size(); ++j) {
    if (objective.box().lower(j) == objective.box().upper(j)) continue;
    linear_.push_back(j);
    std::optional<bool> is_linear;
    for (const Vector& point : points) {
      if (const auto here = is_linear_at(point, linear_)) is_linear = here;
      if (!is_linear.value_or(true)) break;
    }
    if (is_linear.value_or(false)) continue;
    linear_.pop_back();
    nonlinear_.push_back(j);
  }
}

bool Separation::values(const Vector& x, Vector& result) {
  if (!all_finite(x)) return false;
  objective_.count_evaluation();
  return residuals_.values(x, result);
}

std::optional<bool> Separation::is_linear_at(const Vector& x, const std::vector<Index>& variables) {
  Vector step = Vector::Zero(x.size());
  for (const Index j : variables) {
    const double size = oblique_share(j) * (x[j] == 0 ? 1 : std::abs(x[j]));
    step[j] = step_in_box(objective_.box(), j, x[j], size);
  }
  const auto at = [&](double share, Vector& result) {
    Vector probe = x + share * step;
    objective_.box().project(probe);
    return values(probe, result);
  };
  Vector first;
  Vector middle;
  Vector last;
  if (!at(0, first)) return std::nullopt;
  if (!at(0.5, middle) || !at(1, last)) return false;
  const Eigen::ArrayXd sizes = first.array().abs() + last.array().abs();
  const Eigen::ArrayXd rounding = tol::kLinearRounding * (sizes + sizes.mean());
  if (((first + last - 2 * middle).array().abs() > rounding).any()) return false;
  step[variables.back()] = 0;
  if (!at(1, middle)) return false;
  const bool is_felt = ((last - middle).array().abs() > tol::kFeltAboveRounding * rounding).any();
  return is_felt ? std::optional(true) : std::nullopt;
}

// A secant is exact, if it is long enough to rise above the rounding of the residuals.
bool Separation::find_column(const Vector& base, const Vector& there, Index j, double size,
                             Vector& column) {
  const double wanted = safe_norm(there);
  Vector probe = base;
  for (int attempt = 1;; ++attempt) {
    const double step = step_in_box(objective_.box(), j, base[j], size);
    probe[j] = base[j] + step;
    objective_.box().project(probe);
    if (!values(probe, column)) return false;
    column -= there;
    const double rise = safe_norm(column);
    if (rise >= tol::kLeastSecant * wanted || std::abs(step) < size || attempt == kMostSecants) {
      column /= step;
      return all_finite(column);
    }
    size *= rise > 0 ? wanted / rise : tol::kSecantGrowth;
  }
}

double Separation::project(Vector& x) {
  const Box& box = objective_.box();
  Vector base = x;
  for (const Index j : linear_) base[j] = 0;
  box.project(base);
  Vector left;
  if (!values(base, left)) return kInfinity;
  const auto count = static_cast<Index>(linear_.size());
  Matrix columns(left.size(), count);
  Vector lengths(count);
  Vector column;
  for (Index k = 0; k < count; ++k) {
    const Index j = linear_[k];
    if (!find_column(base, left, j, x[j] == 0 ? 1 : std::abs(x[j]), column)) return kInfinity;
    lengths[k] = std::max(safe_norm(column), tol::kLeastDenominator);
    columns.col(k) = column / lengths[k];
  }
  x = base;
  // A variable that would pass a bound stays on it, and the rest are solved for again.
  for (bool is_inside = count == 0; !is_inside;) {
    const Vector move = least_squares(columns, -left, objective_.limiter());
    is_inside = true;
    for (Index k = 0; k < count && is_inside; ++k) {
      if (lengths[k] == 0) continue;
      const Index j = linear_[k];
      const double wanted = base[j] + move[k] / lengths[k];
      if (!std::isfinite(wanted)) return kInfinity;
      x[j] = std::clamp(wanted, box.lower(j), box.upper(j));
      if (x[j] == wanted) continue;
      is_inside = false;
      left += (x[j] - base[j]) * std::exchange(lengths[k], 0.0) * columns.col(k);
      columns.col(k).setZero();
    }
    if (is_inside) left += times(columns, move);
  }
  return all_finite(left) ? left.squaredNorm() : kInfinity;
}

bool VariableProjection::take(const Point& current, Vector x, Point& next) {
  objective_.box().project(x);
  if (!separation_.linear().empty() && separation_.project(x) == kInfinity) return false;
  if (!all_finite(x)) return false;
  next.f = objective_.value(x);
  next.x = std::move(x);
  return next.f < current.f && !crosses_pole(objective_, current, next.x);
}

bool VariableProjection::advance(const Point& current, Point& next) {
  if (objective_.residuals() == nullptr) return false;
  const Index n = current.x.size();
  if (!std::exchange(has_begun_, true)) {
    damping_ = tol::kFirstProjectedDamping;
    longest_.setZero(n);
    if (take(current, current.x, next)) return true;
  }
  has_settled_ = false;
  Vector residuals;
  Matrix system;
  if (!separation_.values(current.x, residuals) ||
      !objective_.residuals()->jacobian(current.x, system))
    return false;
  Vector lengths(n);
  for (Index j = 0; j < n; ++j) {
    lengths[j] = std::max(safe_norm(system.col(j)), tol::kLeastDenominator);
    system.col(j) /= lengths[j];
    if (objective_.box().holds(j, current.x[j], system.col(j).dot(residuals)))
      system.col(j).setZero();
  }
  longest_ = longest_.cwiseMax(lengths);

  // The triangular factor stands in for all the rows, and the damping goes below it.
  const double size = safe_norm(residuals);
  has_settled_ = size == 0;
  if (has_settled_) return false;
  system.conservativeResize(Eigen::NoChange, n + 1);
  system.col(n) = -residuals / size;
  objective_.limiter().tick(system.size() * n);
  const Matrix factor = qr_factor(system);
  Matrix damped = Matrix::Zero(factor.rows() + n, n);
  damped.topRows(factor.rows()) = factor.leftCols(n);
  Vector right = Vector::Zero(damped.rows());
  right.head(factor.rows()) = factor.col(n);
  const double gain =
      times(damped, least_squares(damped, right, objective_.limiter())).squaredNorm();
  has_settled_ = gain <= tol::kSettledFit;
  if (gain <= tol::kProjectedFall) return false;

  for (int attempt = 0; attempt < (has_settled_ ? 1 : kMostDampings); ++attempt) {
    for (const Index j : separation_.nonlinear()) {
      damped(factor.rows() + j, j) =
          std::sqrt(damping_) * std::min(longest_[j] / lengths[j], tol::kMostShrunkColumn);
    }
    const Vector move = least_squares(damped, right, objective_.limiter());
    const double promise = 1 - (times(factor.leftCols(n), move) - factor.col(n)).squaredNorm();
    Vector x = current.x;
    for (const Index j : separation_.nonlinear()) x[j] += size * move[j] / lengths[j];
    if (take(current, std::move(x), next)) {
      const double kept = (current.f - next.f) / (promise * size * size);
      damping_ *= kept < 0.25 ? 3 : kept > 0.75 ? 0.1 : 1;
      return true;
    }
    damping_ = std::max(damping_, kEpsilon) * (4 << attempt);
  }
  return false;
}

}  // namespace optimlab
