#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/box.h"
#include "core/differences.h"

// An exact derivative is that of the branch taken. It misses what a limiting case such as
// `if (abs(r) < 1e-6)` or an inner bisection stands for, and only values of the function show that.
namespace optimlab {

enum class SlopeVerdict : std::uint8_t {
  Agrees,   // or the values are too rough to tell
  Unknown,  // there are no values on either side
  Wrong,
  Kink,  // the two sides have different slopes
  Steep  // a side has a jump, or an infinite slope
};

// A function with one or more values, along the line from x through x + direction.
struct Section {
  const Differences::Field& field;
  const Box& box;
  const Vector& x;
  const Vector& centre;  // the values at x
  Vector direction;      // about as long as the variables are large

  // The change in the values at x + t * direction, or NaN outside the box.
  Vector rise(double t) const;
};

// A verdict for each value, whose slope along the direction is said to be `claimed`.
std::vector<SlopeVerdict> judge_slopes(const Section& section, const Vector& claimed);

// The direction of variable i. A value near 0 says little about a variable's scale, so this is
// longer than `size` if the function does not feel a step of that size.
Vector axis_direction(const Section& section, Index i, double size);

// Whether the values contradict the Jacobian along some axis or, with many variables, along one
// of a few oblique lines.
bool contradicts(const Differences::Field& field, const Box& box, const Vector& x,
                 const Vector& centre, const Vector& sizes, const Matrix& jacobian);

}  // namespace optimlab
