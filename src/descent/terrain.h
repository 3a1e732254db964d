#pragma once

#include <cstdint>
#include <string>

#include "core/objective.h"

namespace optimlab {

// In the minimised sign. `Minimum` means that nothing was found against one being near.
enum class Shape : std::uint8_t { Minimum, Maximum, Saddle, Flat, Slope };

struct Terrain {
  Shape shape = Shape::Minimum;
  bool stationary = false;  // the Newton step from here is negligible
};

// Looks at the curvature around a point and probes f along its doubtful directions.
Terrain survey(Objective& objective, const Point& at, const Vector& gradient);

// Says why the shape is not the optimum that was wanted, and what to try.
std::string describe(Shape shape, bool maximizing);

}  // namespace optimlab
