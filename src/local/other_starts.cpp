#include "local/other_starts.h"

#include <cmath>
#include <memory>
#include <utility>

#include "local/quasi_newton.h"
#include "local/tolerances.h"
#include "local/trust_region.h"

namespace optimlab {

namespace {

constexpr int kMostOtherStarts = 9;
constexpr int kMostStepsFromOtherStart = 200;
constexpr Index kMostForOtherStarts = 30;

}  // namespace

Point OtherStarts::descend(Point from, bool by_bfgs) {
  std::unique_ptr<Stage> stage;
  if (by_bfgs) {
    stage = std::make_unique<QuasiNewton>(objective_, dense_bfgs());
  } else {
    stage = std::make_unique<TrustRegion>(objective_, true);
  }
  Point next;
  for (int step = 0;
       step < kMostStepsFromOtherStart && std::isfinite(from.f) && stage->advance(from, next);
       ++step)
    std::swap(from, next);
  return from;
}

// Each variable keeps its sign and changes in size, by a sequence that needs no random numbers.
Point OtherStarts::scattered(const Vector& centre) const {
  Point point{centre};
  for (Index i = 0; i < centre.size(); ++i) {
    const double turn = std::sqrt(static_cast<double>(2 + i * (i + 1))) * attempts_;
    const double power =
        tol::kOtherStartSpread * (1 + attempts_ / 3.0) * (2 * std::fmod(turn, 1.0) - 1);
    point.x[i] = centre[i] == 0 ? power / tol::kOtherStartSpread : centre[i] * std::exp(power);
  }
  objective_.box().project(point.x);
  if (all_finite(point.x)) point.f = objective_.value(point.x);
  return point;
}

std::optional<Point> OtherStarts::lower_than(const Point& end) {
  const double wanted = end.f - tol::kOtherStartGain * std::abs(end.f);
  const bool fits_exactly = std::abs(end.f) <= tol::kExactFit * std::abs(start_.f);
  while (end.x.size() <= kMostForOtherStarts && !fits_exactly && attempts_ < kMostOtherStarts) {
    ++attempts_;
    Point found = descend(
        attempts_ == 1 ? start_ : scattered(attempts_ % 4 == 3 ? end.x : start_.x), attempts_ == 1);
    if (found.f < wanted) return found;
  }
  return std::nullopt;
}

}  // namespace optimlab
