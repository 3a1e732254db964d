#pragma once

#include <optional>

#include "solve/problem.h"

namespace optimlab {

inline Index default_iterates(Index variables) { return 10000 + 20 * variables; }

// The best feasible point that the problem's plan leads to, for a solver within another. It runs
// under the limiter of the problem's objective.
std::optional<Point> solve(const Problem& problem);

}  // namespace optimlab
