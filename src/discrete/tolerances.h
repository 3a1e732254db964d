#pragma once

#include "core/types.h"

namespace optimlab::discrete {

// The relative error of a decimal that was rounded to a double and then scaled.
constexpr double kDecimalRounding = 2 * kEpsilon;

// With more decimals than this, numbers are not taken for multiples of a decimal unit.
constexpr int kMostDecimals = 9;

// Whole numbers add up exactly below this.
constexpr double kMostExactTotal = 1 / kEpsilon;

// The relative error of a bound, which takes a few products and sums.
constexpr double kBoundRounding = 8 * kEpsilon;

// Among values that are not whole, a smaller relative gain may be the rounding of a long sum.
constexpr double kRelativeTolerance = 1e-13;

// Values with no last digit can make the problem one of matching random digits. Past this many
// states, the proof settles for the tolerance of the linear solvers.
constexpr Index kStatesBeforeEasing = Index{1} << 19;
constexpr double kEasedTolerance = 1e-9;

// Bags are filled to this many parts of their room, since matching all digits is a hard problem.
constexpr double kBagResolution = 1e6;

}  // namespace optimlab::discrete
