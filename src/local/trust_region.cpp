#include "local/trust_region.h"

#include <algorithm>
#include <cmath>

#include "core/products.h"
#include "core/tolerances.h"
#include "local/poles.h"
#include "local/tolerances.h"
#include "verify/curvature.h"

namespace optimlab {

namespace {
constexpr int kMostShrinkings = 60;
constexpr double kFirstRadius = 0.5;
}  // namespace

bool TrustRegion::build_model(const Point& at) {
  const Index n = at.x.size();
  gradient_.resize(n);
  objective_.gradient(at, gradient_);
  if (!gauss_newton_ || !objective_.gauss_newton(at.x, curvature_))
    objective_.hessian(at, curvature_);
  if (!all_finite(gradient_) || !curvature_.allFinite()) return false;
  gauss_newton_part_ = is_frugal_ ? curvature_ : Matrix();
  if (missed_curvature_ != 0) {
    const Vector change = times(curvature_, last_step_);
    const double along = change.dot(last_step_);
    for (Index j = 0; j < n && along > 0; ++j)
      curvature_.col(j) += missed_curvature_ * change[j] / along * change;
  }

  // Measuring each variable against its own size keeps one that f has stopped depending on from
  // running away, which is how fits from a poor start usually fail.
  scale_.resize(n);
  for (Index i = 0; i < n; ++i) scale_[i] = 1 / objective_.magnitude(at.x, i);
  if (radius_ == 0) {
    radius_ = kFirstRadius;
    first_value_ = at.f;
  }
  free_ = free_variables(objective_.box(), at.x, gradient_);
  return !free_.empty();
}

void TrustRegion::decompose() {
  const Vector shrink = rows_of(scale_, free_).cwiseInverse();
  spectrum_ =
      symmetric_spectrum(shrink.asDiagonal() * submatrix(curvature_, free_) * shrink.asDiagonal(),
                         objective_.limiter());
  if (gauss_newton_) spectrum_.values = spectrum_.values.cwiseMax(0);
  slopes_ =
      transposed_times(spectrum_.vectors, shrink.cwiseProduct(rows_of(gradient_, free_).col(0)));
}

// Finds the shift of the eigenvalues that brings the step to the edge of the region.
Vector TrustRegion::model_step() const {
  const double lowest = spectrum_.values[0];
  const double tiny =
      kEpsilon * std::max(spectrum_.values.cwiseAbs().maxCoeff(), safe_norm(slopes_) / radius_);
  const Eigen::ArrayXd base = (spectrum_.values.array() - std::min(lowest, 0.0))
                                  .max(std::max(tiny, tol::kLeastDenominator));
  double shift = 0;
  Vector step = -slopes_.array() / base;
  for (int round = 0; round < 100 && step.norm() > 1.01 * radius_; ++round) {
    const double length = step.norm();
    shift +=
        (length / radius_ - 1) * length * length / (step.array().square() / (base + shift)).sum();
    step = -slopes_.array() / (base + shift);
  }
  // At a saddle the gradient has no part along the direction that curves down.
  if (shift == 0 && lowest < -tol::kClearlyNegative * tiny)
    step[0] = std::copysign(
        std::sqrt(std::max(radius_ * radius_ - step.tail(step.size() - 1).squaredNorm(), 0.0)),
        step[0]);
  const Vector scaled = times(spectrum_.vectors, step);
  Vector full = Vector::Zero(gradient_.size());
  for (Index k = 0; k < scaled.size(); ++k) full[free_[k]] = scaled[k] / scale_[free_[k]];
  return full;
}

// A variable on a bound that the step would push through is held, and the rest solved again.
Vector TrustRegion::step_within_bounds(const Vector& x) {
  while (true) {
    Vector step = model_step();
    const auto blocked = [&](Index i) { return objective_.box().holds(i, x[i], -step[i]); };
    const auto count = std::count_if(free_.begin(), free_.end(), blocked);
    if (count == 0 || count == static_cast<Index>(free_.size())) return step;
    free_.erase(std::remove_if(free_.begin(), free_.end(), blocked), free_.end());
    decompose();
  }
}

// With large residuals, Gauss-Newton converges only linearly. Near the end, the curvature that it
// missed along one step is added to the next model.
void TrustRegion::note_curvature(const Vector& step, double rise, double f) {
  const double ratio = 2 * (rise - step.dot(gradient_)) / step.dot(times(gauss_newton_part_, step));
  const bool is_usable = -rise < tol::kSecantFall * f && std::abs(std::log(ratio)) < 1;
  missed_curvature_ = is_usable ? ratio - 1 : 0;
  last_step_ = step;
}

bool TrustRegion::advance(const Point& current, Point& next) {
  if (settled_ || !build_model(current)) return false;
  decompose();
  for (int attempt = 0; attempt < kMostShrinkings; ++attempt) {
    objective_.limiter().tick(curvature_.size());
    const Vector wanted = step_within_bounds(current.x);
    const double length = safe_norm(scale_.cwiseProduct(wanted));
    next.x = current.x + wanted;
    objective_.box().project(next.x);
    if (next.x == current.x || !all_finite(next.x)) return false;
    const Vector step = next.x - current.x;
    const double promise = -step.dot(gradient_ + times(curvature_, step) / 2);
    if (promise > 0 && promise < kEpsilon * std::abs(current.f) && length < radius_ / 2)
      return false;
    const bool may_be_noise = is_frugal_ && attempt == 0 && length < radius_ / 2 && promise > 0 &&
                              promise <= claims::kRoughFitPromise * current.f;
    if (may_be_noise && (promise <= tol::kFrugalFall * current.f || promise > last_promise_ / 2))
      return false;
    last_promise_ = promise;
    next.f = promise > 0 ? objective_.value(next.x) : kNaN;
    if (next.f < current.f && crosses_pole(objective_, current, next.x)) next.f = kNaN;
    const double kept = std::isfinite(next.f) ? (current.f - next.f) / promise : -1;
    if (kept < 0.25) radius_ = length / 4;
    if (kept > 0.75) radius_ = std::max(radius_, 2 * length);
    if (kept > tol::kSufficientFall) {
      const bool slight = promise <= tol::kTrustFall * std::abs(next.f) ||
                          promise <= tol::kTrustVanishingFall * (first_value_ - next.f);
      settled_ = (slight || is_frugal_) && length < tol::kTrustStep;
      if (is_frugal_) note_curvature(step, next.f - current.f, current.f);
      settled_ = settled_ || (may_be_noise && std::abs(kept - 1) > 0.5);
      return true;
    }
    if (may_be_noise) break;
    if (radius_ < tol::kLeastRadius && !(promise > tol::kLargePromise * std::abs(current.f))) break;
  }
  return false;
}

}  // namespace optimlab
