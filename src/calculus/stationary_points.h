#pragma once

#include <vector>

#include "calculus/solution_sets.h"

namespace optimlab {

struct StationarySearch {
  Vector lower;
  Vector upper;
  Index starts;
  Index most_points;
  Examination examine;
};

// What one set of active constraints gives.
struct ActiveSetCase {
  std::vector<Index> active;
  bool compatible = false;  // a point was found at which they are all 0
  std::vector<SolutionSet> solutions;
};

struct StationaryPoints {
  std::vector<ActiveSetCase> cases;
  // The distinct feasible solutions and irregular points, each with the report on all constraints.
  std::vector<SolutionSet> points;
};

// Solves the Lagrange equations from points spread over a box, once for each set of inequalities
// that could be active.
StationaryPoints find_stationary_points(Constrained& problem, const StationarySearch& search);

}  // namespace optimlab
