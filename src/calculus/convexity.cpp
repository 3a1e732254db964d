#include "calculus/convexity.h"

#include <algorithm>
#include <cmath>

#include "calculus/tolerances.h"
#include "core/factorizations.h"
#include "core/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostVariablesForHessian = 100;
constexpr Index kSamplesPerHessian = 10;

}  // namespace

std::optional<Counterexample> refute_convexity(Objective& objective, Index variables, Index samples,
                                               Random& random) {
  const Box& box = objective.box();
  Vector width(variables);
  for (Index i = 0; i < variables; ++i) width[i] = box.upper(i) - box.lower(i);
  const auto evaluated = [&](Vector x) {
    box.project(x);
    const double f = objective.value(x);
    return Point{std::move(x), f};
  };
  const auto anywhere = [&] {
    Vector x(variables);
    for (Index i = 0; i < variables; ++i) x[i] = random.uniform(box.lower(i), box.upper(i));
    return x;
  };
  const bool uses_hessian = objective.has_gradient() && variables <= kMostVariablesForHessian;
  Matrix hessian;
  for (Index sample = 0; sample < samples; ++sample) {
    const Point from = evaluated(anywhere());
    Vector direction = anywhere() - from.x;
    if (uses_hessian && sample % kSamplesPerHessian == 1 && std::isfinite(from.f)) {
      objective.hessian(from, hessian);
      if (hessian.allFinite()) {
        direction =
            width.cwiseProduct(symmetric_spectrum(width.asDiagonal() * hessian * width.asDiagonal(),
                                                  objective.limiter())
                                   .vectors.col(0));
      }
    }
    if (sample % 2 == 1) direction *= std::pow(10, random.uniform(-3, 0));
    const Point to = evaluated(from.x + direction);
    if (!std::isfinite(from.f) || !std::isfinite(to.f)) continue;
    const Point middle = evaluated(from.x / 2 + to.x / 2);
    const double excess = middle.f - (from.f / 2 + to.f / 2);
    const double spread =
        std::abs(from.f - to.f) /
        std::max((to.x - from.x).cwiseQuotient(width.cwiseMax(tol::kLeastDenominator)).norm(),
                 tol::kLeastDenominator);
    if (excess >
        tol::kChordRounding * (std::abs(from.f) + std::abs(to.f)) + tol::kClearExcess * spread) {
      return Counterexample{from, to, middle};
    }
  }
  return std::nullopt;
}

}  // namespace optimlab
