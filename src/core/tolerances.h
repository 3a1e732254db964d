#pragma once

#include <cmath>

#include "core/types.h"

// The tolerances that families share. Each family adds its own to this namespace.
namespace optimlab::tol {

// ---- The range of a double

// A norm in this range came from squares that neither vanished nor overflowed.
constexpr double kLeastPlainNorm = 1e-140;
constexpr double kLargestPlainNorm = 1e140;
// The inverse of this is still finite.
constexpr double kLeastDenominator = 1e-300;

// ---- Rounding

// The error of a value that took a few operations, a short formula or a long one, as a share of it.
constexpr double kLastDigits = 4 * kEpsilon;
constexpr double kShortRounding = 16 * kEpsilon;
constexpr double kLongRounding = 64 * kEpsilon;
// Rows of length 1 that come this near to depending on each other do: differences tell no more.
constexpr double kDependentRows = 1e-8;

// ---- Finite differences

// These balance truncation against rounding for first and second central differences.
const double kFirstStep = std::cbrt(kEpsilon);
const double kSecondStep = std::sqrt(std::sqrt(kEpsilon));
// A forward difference is a little longer than is best for rounding alone, since solvers are
// rougher. It follows a variable down to this share of its usual size.
constexpr double kForwardStep = 1e-7;
constexpr double kLeastForwardSize = 1e-2;
// A change smaller than this share of f has too few correct digits to difference.
constexpr double kResolution = 1e5 * kEpsilon;
// No variable is taken to be smaller, so that a wall at 0 cannot shrink its steps for ever.
constexpr double kLeastScale = 1e-12;

// ---- Checking a slope against values

// Wide enough to pass over a limiting case or the last step of a bisection.
constexpr double kCheckStep = 1e-4;
// A slope may be off by this share of itself, and by this share of its change over the stencil.
constexpr double kSlopeShare = 1e-4;
constexpr double kChangeShare = 1e-2;
// A value that stays at 0 carries rounding errors from those that move, up to this share of them.
constexpr double kCrosstalk = 1e-9;
// Halving the step multiplies the quotient by 2 at a jump, and by 1.41 for a square root.
constexpr double kSteepening = 1.15;
// A rise above this share of a value has about four correct digits.
constexpr double kFeltRise = 1e4 * kEpsilon;

}  // namespace optimlab::tol
