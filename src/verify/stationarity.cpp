#include "verify/stationarity.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "verify/curvature.h"
#include "verify/local_curvature.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

// A variable that f ignores here may matter elsewhere, as a rate does once exp() has underflowed.
// Then the point is on a plateau, and proves nothing.
std::optional<Verdict> probe_plateau(Objective& objective, const Point& at, const Matrix& hessian) {
  std::optional<Verdict> verdict;
  const double noise = claims::kPlateauNoise * std::abs(at.f);
  for (Index i = 0; i < hessian.rows(); ++i) {
    const double size = objective.magnitude(at.x, i);
    if (std::abs(hessian(i, i)) * size * size > claims::kFlatHeight * std::abs(at.f)) continue;
    bool felt_near = false;
    bool felt_far = false;
    for (const double share : claims::kPlateauShares) {
      Point probe = at;
      probe.x[i] += share * std::copysign(size, at.x[i]);
      objective.box().project(probe.x);
      probe.f = objective.value(probe.x);
      if (std::isfinite(probe.f) && probe.f < at.f - claims::kPlateauFall * noise)
        return Verdict{Verdict::Escaped, probe};
      // Far along an asymptote, f still rises a little on the way back.
      const double slight = share == -claims::kPlateauNear ? claims::kAsymptoteRise * noise : noise;
      if (!(probe.f - at.f <= slight)) (std::abs(share) < 0.5 ? felt_near : felt_far) = true;
    }
    if (felt_far && !felt_near && at.f != 0) verdict = {Verdict::Flat, std::nullopt};
  }
  return verdict;
}

// Where f tends to 0, it is no measure of what is negligible, and its variation takes its place.
double scale_of_vanishing(const Objective& objective, const Point& at, const Matrix& hessian,
                          double total_fall) {
  double least = kInfinity;
  for (Index i = 0; i < hessian.rows(); ++i) {
    const double variation = std::abs(hessian(i, i)) * std::pow(objective.magnitude(at.x, i), 2);
    if (variation > 0) least = std::min(least, variation);
  }
  const double scale = std::isfinite(least) ? least : total_fall;
  return std::abs(at.f) <= claims::kVanishingValue * scale ? scale : 0;
}

// A variable that is all but on the bound that it is pushed towards would spoil Newton's step.
std::optional<Point> snap_to_bounds(Objective& objective, const Point& at, const Vector& slope) {
  Point snapped = at;
  for (Index i = 0; objective.box().bounded() && i < slope.size(); ++i) {
    const double bound = slope[i] > 0 ? objective.box().lower(i) : objective.box().upper(i);
    if (slope[i] != 0 &&
        std::abs(bound - at.x[i]) < claims::kSnapShare * objective.magnitude(at.x, i))
      snapped.x[i] = bound;
  }
  if (snapped.x == at.x) return std::nullopt;
  snapped.f = objective.value(snapped.x);
  return std::isfinite(snapped.f) && snapped.f <= at.f ? std::optional(snapped) : std::nullopt;
}

}  // namespace

Verdict test_smooth_optimality(Objective& objective, const Point& at, double total_fall) {
  Vector gradient(at.x.size());
  objective.gradient(at, gradient);
  Vector slope = gradient;
  objective.box().drop_held(at.x, slope);
  if (!all_finite(slope)) return {Verdict::Unproven, std::nullopt};
  const std::vector<Index> free = free_variables(objective.box(), at.x, gradient);
  if (free.empty()) return {Verdict::Optimal, std::nullopt};

  if (std::optional<Point> snapped = snap_to_bounds(objective, at, slope))
    return {Verdict::Improvable, snapped};

  const bool exact = objective.has_gradient();
  Matrix hessian;
  if (affords_hessian(objective, at.x.size())) objective.hessian(at, hessian);
  const bool dense = hessian.size() > 0 && hessian.allFinite();
  NewtonStep newton =
      dense ? descending_newton_step(hessian, slope, free,
                                     exact ? claims::kHessianNoise : claims::kRoughHessianNoise,
                                     objective.limiter())
            : truncated_newton_step(objective, at, slope);
  if (dense && !exact) newton = refined_newton_step(objective, at, hessian, free).value_or(newton);
  const double promise = newton.promise;
  const double share = step_share(objective, at.x, newton.step);
  const double size = std::abs(at.f);
  const double scale = scale_of_vanishing(objective, at, hessian, total_fall);

  // Negligible: the step is at the level of rounding. Small: it is, if f cannot fall by it either.
  const bool negligible =
      (promise <= claims::kNegligiblePromise * size && share <= claims::kNegligibleStep) ||
      (share <= claims::kUnfeltStep && promise <= claims::kNegligibleVanishingPromise * scale) ||
      (newton.step.array().abs() <= claims::kRoundingStep * at.x.array().abs()).all();
  const bool small = ((promise <= claims::kSmallPromise * size ||
                       promise <= claims::kSmallVanishingPromise * scale) &&
                      share <= claims::kSmallStep) ||
                     (exact && share <= claims::kUnfeltStep);
  // Along a level valley the step is noise divided by noise, and only its promise means anything.
  const bool level = !newton.definite && (promise <= claims::kLevelPromise * size ||
                                          promise <= claims::kLevelVanishingPromise * scale);

  if (!exact) slope.setZero();
  std::optional<Point> lower = backtrack(objective, at, slope, newton.step, negligible ? 0 : 40);
  if (lower && !negligible &&
      (!level ||
       at.f - lower->f > claims::kNegligiblePromise * size + claims::kLevelVanishingFall * scale))
    return {Verdict::Improvable, lower};
  if (std::optional<Verdict> plateau = probe_plateau(objective, at, hessian)) return *plateau;
  if (!negligible && !small && !level) return {Verdict::Unproven, std::nullopt};

  LocalCurvature local_curvature;
  if (!newton.definite)
    local_curvature = survey(objective, at, gradient, dense ? &hessian : nullptr);
  if (local_curvature.shape == Shape::Flat) return {Verdict::Flat, std::nullopt};
  if (local_curvature.shape != Shape::Minimum)
    return {local_curvature.lower ? Verdict::Escaped : Verdict::Unproven, local_curvature.lower};
  return {local_curvature.has_level_direction ||
                  (dense && !newton.definite && share > claims::kSmallStep && scale == 0)
              ? Verdict::OptimalValley
              : Verdict::Optimal,
          lower, dense ? std::move(hessian) : Matrix()};
}

}  // namespace optimlab
