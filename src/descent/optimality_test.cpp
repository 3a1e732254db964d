#include "descent/optimality_test.h"

#include <algorithm>
#include <cmath>

#include "descent/curvature.h"
#include "descent/terrain.h"

namespace optimlab {

namespace {

// A variable that f ignores here may matter elsewhere, as a rate does once exp() has underflowed.
std::optional<Point> leave_plateau(Objective& objective, const Point& at, const Matrix& hessian) {
  for (Index i = 0; i < hessian.rows(); ++i) {
    const double size = objective.magnitude(at.x, i);
    if (std::abs(hessian(i, i)) * size * size > 1e-8 * std::abs(at.f)) continue;
    for (const double factor : {0.5, 0.1, 1e-2, 1e-3, 1e-5, 2.0, 10.0, -1.0}) {
      Point probe = at;
      probe.x[i] = at.x[i] == 0 ? factor - 1 : factor * at.x[i];
      objective.box().project(probe.x);
      probe.f = objective.value(probe.x);
      if (std::isfinite(probe.f) && probe.f < at.f - 1e-9 * std::abs(at.f)) return probe;
    }
  }
  return std::nullopt;
}

// A kink or a seam hides from derivatives that are taken exactly on it.
std::optional<Point> leave_kink(Objective& objective, const Point& at) {
  Vector step(at.x.size());
  for (Index i = 0; i < step.size(); ++i)
    step[i] = 1e-4 * objective.magnitude(at.x, i) * std::cos(2.4 * static_cast<double>(i));
  for (const double side : {1.0, -1.0}) {
    Point probe{at.x + side * step};
    objective.box().project(probe.x);
    probe.f = objective.value(probe.x);
    if (std::isfinite(probe.f) && probe.f < at.f - 1e-12 * std::abs(at.f)) return probe;
  }
  return std::nullopt;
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

  const bool exact = objective.has_gradient();
  Matrix hessian;
  if (affords_hessian(objective, at.x.size())) objective.hessian(at, hessian);
  const bool dense = hessian.size() > 0 && hessian.allFinite();
  const NewtonStep newton = dense
                                ? descending_newton_step(hessian, slope, free, exact ? 1e-14 : 1e-8)
                                : truncated_newton_step(objective, at, slope);
  const double promise = -slope.dot(newton.step) / 2;
  const double share = step_share(objective, at.x, newton.step);
  const double size = std::abs(at.f);

  // Negligible: the step is at the level of rounding. Small: it is, if f cannot fall by it either.
  const bool negligible = (promise <= 1e-14 * size && share <= 1e-6) ||
                          (share <= 1e-8 && promise <= 1e-17 * total_fall) ||
                          (newton.step.array().abs() <= 1e-13 * at.x.array().abs()).all();
  const bool small = (promise <= 1e-9 * size && share <= 1e-4) ||
                     (promise <= 1e-14 * total_fall && share <= 1e-4) || share <= 1e-8;
  // Along a level valley the step is noise divided by noise, and only its promise means anything.
  const bool level = !newton.definite &&
                     (promise <= 1e-12 * size || promise <= (exact ? 1e-18 : 1e-14) * total_fall);

  std::optional<Point> lower = backtrack(objective, at, slope, newton.step, negligible ? 0 : 40);
  if (lower && !negligible && (!level || at.f - lower->f > 1e-12 * size + 1e-20 * total_fall))
    return {Verdict::Improvable, lower};
  if (std::optional<Point> off = leave_plateau(objective, at, hessian))
    return {Verdict::Escaped, off};
  if (!negligible && !small && !level) return {Verdict::Unproven, std::nullopt};

  Terrain terrain;
  if (!newton.definite) terrain = survey(objective, at, gradient, dense ? &hessian : nullptr);
  if (terrain.shape == Shape::Flat) return {Verdict::Flat, std::nullopt};
  if (terrain.shape != Shape::Minimum)
    return {terrain.lower ? Verdict::Escaped : Verdict::Unproven, terrain.lower};
  if (std::optional<Point> off = leave_kink(objective, lower ? *lower : at))
    return {Verdict::Escaped, off};
  return {terrain.has_level_direction ? Verdict::OptimalValley : Verdict::Optimal, lower};
}

}  // namespace optimlab
