#pragma once

#include "core/types.h"

namespace optimlab::graph {

// The relative error of one addition, and of the decimal that was rounded to give its term.
constexpr double kRoundingOfSum = 2 * kEpsilon;

// Whole numbers add up exactly below this.
constexpr double kMostExactTotal = 1 / kEpsilon;

// The cost of an artificial edge takes this many of 63 bits, which leaves room for a path beside
// it.
constexpr int kPenaltyBits = 61;

// The share of the whole flow that may go missing in the rounding of many augmentations.
constexpr double kFlowSlack = 1e-12;

// The share of all that passes a vertex that may go missing when it is added up.
constexpr double kBalanceSlack = 1e-13;

}  // namespace optimlab::graph
