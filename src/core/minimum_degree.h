#pragma once

#include <vector>

#include "core/limiter.h"

namespace optimlab {

// An order of elimination by Amestoy, Davis and Duff's approximate minimum degree. The neighbours
// of node i are neighbours[start[i]] up to neighbours[start[i + 1]]. Eigen's version cannot be
// interrupted, and takes seconds on a large tangled graph.
std::vector<int> minimum_degree_order(std::vector<Index> start, std::vector<int> neighbours,
                                      Limiter& limiter);

}  // namespace optimlab
