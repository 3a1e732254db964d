#pragma once

#include "core/types.h"

// The tolerances and limits of reading a model's structure.
namespace optimlab::tol {

// A sum below this share of its terms is the rounding error of terms that cancel.
constexpr double kCancelled = 4 * kEpsilon;
// A larger constant is meant, however large the terms that it is left from.
constexpr double kMostCancelled = 1e-3;

// An elimination keeps the pivots of an earlier point while they lose no more than three digits.
constexpr double kMostMultiplier = 1e3;

// A graph of this many operands takes 1.5 GB, and so does a matrix of this many entries in R.
constexpr Index kMostOperands = 60000000;
constexpr Index kMostEntries = 100000000;

}  // namespace optimlab::tol
