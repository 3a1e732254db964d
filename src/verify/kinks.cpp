#include <algorithm>
#include <cmath>

#include "core/products.h"
#include "verify/multipliers.h"
#include "verify/stationarity.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

// Scaled gradients as rows, each followed by a 1, and the outward normals of the bounds that the
// point is on, each followed by a 0. Non-negative least squares then finds their shortest average.
class Bundle {
 public:
  Bundle(const Box& box, const Vector& x, const Vector& reach) : rows_(0, x.size() + 1) {
    for (Index i = 0; i < x.size(); ++i) {
      if (x[i] - reach[i] < box.lower(i)) append(-Vector::Unit(x.size(), i), 0);
      if (x[i] + reach[i] > box.upper(i)) append(Vector::Unit(x.size(), i), 0);
    }
  }

  // Whether it is the longest so far.
  bool add(const Vector& gradient) {
    if (unit_ == 0) unit_ = safe_norm(gradient);
    longest_ = std::max(longest_, safe_norm(gradient));
    append(unit_ > 0 ? Vector(gradient / unit_) : gradient, 1);
    return longest_ == safe_norm(gradient);
  }

  Vector shortest(Limiter& limiter) const {
    const Index n = rows_.cols() - 1;
    const Vector sum =
        transposed_times(rows_, signed_multipliers(rows_, -Vector::Unit(n + 1, n), 0, limiter));
    return unit_ * sum.head(n) / sum[n];
  }

  double longest() const { return longest_; }

 private:
  void append(const Vector& row, double last) {
    rows_.conservativeResize(rows_.rows() + 1, Eigen::NoChange);
    rows_.bottomRows(1) << row.transpose(), last;
  }

  Matrix rows_;
  double unit_ = 0;
  double longest_ = 0;
};

// Differences have to be far shorter than the radius, or each would straddle the kink.
class ShortDifferences {
 public:
  explicit ShortDifferences(Objective& objective) : objective_(objective) {
    objective_.stretch_differences(claims::kKinkStretch);
  }
  ~ShortDifferences() { objective_.stretch_differences(1); }
  ShortDifferences(const ShortDifferences&) = delete;
  ShortDifferences& operator=(const ShortDifferences&) = delete;

 private:
  Objective& objective_;
};

}  // namespace

Verdict test_kinked_optimality(Objective& objective, const Point& at, double total_fall,
                               double radius) {
  const Index n = at.x.size();
  const ShortDifferences short_differences(objective);
  Vector reach(n);
  for (Index i = 0; i < n; ++i) reach[i] = radius * objective.magnitude(at.x, i);
  const auto point_at = [&](const Vector& step) {
    Point point{at.x + reach.cwiseProduct(step)};
    objective.box().project(point.x);
    point.f = objective.value(point.x);
    return point;
  };

  Bundle bundle(objective.box(), at.x, reach);
  Vector direction = Vector::Zero(n);
  Vector steepest;
  Vector gradient(n);
  for (Index round = 0; round < 4 * n + 20; ++round) {
    Vector jitter(n);
    for (Index i = 0; i < n; ++i)
      jitter[i] = std::sin(static_cast<double>((round + 1) * (2 * i + 1) * (i + round + 3)));
    const Point sample = point_at(direction + 0.2 / std::sqrt(static_cast<double>(n)) * jitter);
    if (!std::isfinite(sample.f)) continue;
    objective.gradient(sample, gradient);
    if (!all_finite(gradient)) continue;
    if (bundle.add(reach.cwiseProduct(gradient))) steepest = (sample.x - at.x).cwiseQuotient(reach);
    if (bundle.longest() == 0) return {Verdict::Flat, std::nullopt};
    const Vector shortest = bundle.shortest(objective.limiter());
    if (!all_finite(shortest)) break;
    if (shortest.norm() <= claims::kCancelledGradients * bundle.longest()) {
      // The slopes of noise cancel too, but they are far too steep to belong to f.
      const bool believable =
          bundle.longest() <= 100 * radius * std::max(std::abs(at.f), total_fall);
      // The walls of a smooth valley steepen with distance, and can hide the slope of its floor.
      const Point beyond = point_at(20 * steepest);
      if (std::isfinite(beyond.f)) objective.gradient(beyond, gradient);
      const bool kinked = safe_norm(reach.cwiseProduct(gradient)) < 5 * bundle.longest();
      return {believable && kinked ? Verdict::Optimal : Verdict::Unproven, std::nullopt};
    }
    direction = -shortest.normalized();
    Point lower = point_at(direction);
    if (!std::isfinite(lower.f) || !(lower.f < at.f - 0.1 * shortest.norm())) continue;
    for (int doubling = 1; doubling < 40; ++doubling) {
      Point further = point_at(std::ldexp(1.0, doubling) * direction);
      if (!std::isfinite(further.f) || !(further.f < lower.f)) break;
      lower = std::move(further);
    }
    return {Verdict::Improvable, lower};
  }
  return {Verdict::Unproven, std::nullopt};
}

}  // namespace optimlab
