#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/objective.h"

namespace optimlab {

// In the minimised sign. `Minimum` means that nothing was found against one being near.
enum class Shape : std::uint8_t { Minimum, Maximum, Saddle, Flat, Slope };

struct LocalCurvature {
  Shape shape = Shape::Minimum;
  bool stationary = false;  // the Newton step from here is negligible
  bool has_level_direction = false;
  std::optional<Point> lower = std::nullopt;  // the lowest probe, if any was below the point
};

// Looks at the curvature around a point and probes f along its doubtful directions.
// The caller may pass the Hessian if it has it.
LocalCurvature survey(Objective& objective, const Point& at, const Vector& gradient,
                      const Matrix* known_hessian = nullptr);

// With more variables than this allows, a Hessian costs more than the run that it would check.
bool affords_hessian(const Objective& objective, Index variables);

std::string brief_point(const Vector& x);

// Says why the shape is not the optimum that was wanted, and what to try.
std::string describe(Shape shape, bool maximizing);

}  // namespace optimlab
