#pragma once

#include <cstdint>
#include <optional>

#include "core/objective.h"

namespace optimlab {

struct Verdict {
  enum Kind : std::uint8_t {
    Optimal,
    OptimalValley,  // optimal, but f is level along some direction
    Improvable,     // Newton's step leads lower
    Escaped,        // a probe found a way off a saddle or a plateau
    Flat,
    Unproven
  };
  Kind kind;
  std::optional<Point> lower;  // with Optimal too, where one last step was possible
  Matrix hessian = {};         // with Optimal, if it was taken
};

// The test for a smooth f within bounds, which no choice of units can fool: Newton's step has to
// be negligible both in x and in f, and no direction may curve down.
// `total_fall` is how far f has come from the start.
Verdict test_smooth_optimality(Objective& objective, const Point& at, double total_fall);

// The test at a kink: some average of the gradients from within `radius` of the point, as a share
// of each variable's size, has to vanish. Where none does, their shortest average points downhill.
Verdict test_kinked_optimality(Objective& objective, const Point& at, double total_fall,
                               double radius);

}  // namespace optimlab
