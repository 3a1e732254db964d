#pragma once

#include "discrete/knapsack_bags.h"

namespace optimlab {

// Bags are dealt out first. Unless that proves a packing the best, branch and cut goes on from it.
// No packing is worth more than `bound`, however the run ends.
void solve_knapsacks(const discrete::SeveralKnapsacks& sacks, double& bound, Run& run);

}  // namespace optimlab
