#include "fit/noisy_hessian.h"

#include <algorithm>
#include <cmath>

#include "core/noise.h"
#include "fit/tolerances.h"

namespace optimlab::fit {

namespace {

constexpr Index kNoisePoints = 11;
// In powers of ten from the finest, which is enough for an estimate that is 0 but for rounding.
constexpr int kSpacings = 16;

Vector values_along(Objective& objective, const Vector& x, const Vector& sizes, double spacing) {
  Vector step(x.size());
  for (Index i = 0; i < x.size(); ++i) {
    const double uneven = 1 + std::sin(static_cast<double>(i + 1)) / 2;
    step[i] = objective.box().inward(i, x[i], spacing * uneven * sizes[i], kNoisePoints);
  }
  Vector values(kNoisePoints);
  for (Index k = 0; k < kNoisePoints; ++k)
    values[k] = objective.value(x + static_cast<double>(k + 1) * step);
  return values;
}

// Rounded values show their noise only at a spacing at which most of them differ.
double resolved_noise(Objective& objective, const Vector& x) {
  const Vector sizes = objective.magnitudes(x);
  double spacing = kFinestSpacing;
  for (int attempt = 1;; ++attempt, spacing *= 10) {
    const Vector values = values_along(objective, x, sizes, spacing);
    const Index repeats =
        (values.head(kNoisePoints - 1).array() == values.tail(kNoisePoints - 1).array()).count();
    const double noise = noise_in(values);
    if ((2 * repeats < kNoisePoints - 1 && (noise > 0 || attempt == 1)) || attempt == kSpacings)
      return noise;
  }
}

double value_moved(Objective& objective, Vector x, Index i, double by_i, Index j, double by_j) {
  x[i] += by_i;
  x[j] += by_j;
  return objective.value(x);
}

double second_difference(Objective& objective, const Point& at, const Vector& steps, Index i,
                         Index j) {
  const auto corner = [&](double along_i, double along_j) {
    if (i == j && along_i != along_j) return at.f;
    return value_moved(objective, at.x, i, along_i * steps[i], j, along_j * steps[j]);
  };
  return (corner(1, 1) - corner(1, -1) - corner(-1, 1) + corner(-1, -1)) /
         (4 * steps[i] * steps[j]);
}

}  // namespace

double noise_near(Objective& objective, const Vector& x, double spacing) {
  return noise_in(values_along(objective, x, x.cwiseAbs(), spacing));
}

Vector steps_above_noise(Objective& objective, const Point& at) {
  const double noise = resolved_noise(objective, at.x);
  if (noise <= kOrdinaryNoise * std::max(std::abs(at.f), kFinestSpacing)) return {};
  Vector best = objective.magnitudes(at.x) * kFinestSpacing;
  Vector steps = best;
  for (Index i = 0; i < at.x.size(); ++i) {
    // An estimate near 0 says little about the variable's scale.
    const double longest = std::max(std::abs(at.x[i]), 1.0);
    double least_error = kInfinity;
    double curvature = second_difference(objective, at, steps, i, i);
    while (steps[i] < longest) {
      const double step = steps[i];
      steps[i] *= 2;
      const double wider = second_difference(objective, at, steps, i, i);
      const double error = std::abs(wider - curvature) / 3 + noise / (step * step);
      if (!(error < kNoiseMargin * least_error)) break;
      if (error < least_error) best[i] = step;
      least_error = std::min(least_error, error);
      curvature = wider;
    }
  }
  return best;
}

Matrix hessian_with_steps(Objective& objective, const Point& at, const Vector& steps) {
  Matrix result(at.x.size(), at.x.size());
  for (Index i = 0; i < at.x.size(); ++i) {
    for (Index j = 0; j <= i; ++j)
      result(i, j) = result(j, i) = second_difference(objective, at, steps, i, j);
  }
  return result;
}

}  // namespace optimlab::fit
