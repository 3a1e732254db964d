#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/algebra.h"

namespace optimlab::fit {

// The best fit with one parameter held. `z` is the root of its loss against the estimate.
struct HeldFit : Point {
  double z = 0;
};

// Thrown when a profile shows that the estimate is not the best.
struct BetterFit {
  Vector x;
};

// Follows one parameter out from its estimate. Values of f are in the minimised sign.
struct Profile {
  // Minimises from `start` with the parameter held as it is there. Empty if that finds no point.
  std::function<std::optional<Point>(Vector start)> refit;
  std::function<double(const Vector& x)> noise;  // of f
  Point estimate;
  Index parameter;
  double error;     // its standard error, or NaN
  double variance;  // the rise of f that is a loss of 1
  double rounding;  // of f near the estimate, with a margin
  double reach;     // the critical value of z

  // The fits from the estimate towards the bound `end`, which is on that `side`, until z passes
  // `reach`, the bound is met, or the way ends.
  std::vector<HeldFit> walk(double side, double end) const;
  // The value of the parameter, between those of two fits, at which z is `reach`.
  double crossing(const HeldFit& inner, const HeldFit& outer) const;

  // The fit at `value`, from the line through two others.
  std::optional<HeldFit> at(double value, const HeldFit& from, const HeldFit& towards) const;
};

}  // namespace optimlab::fit
