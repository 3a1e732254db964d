#pragma once

#include <functional>

#include "core/constrained.h"

namespace optimlab {

struct StationarySearch {
  Vector lower;
  Vector upper;
  Index starts;
  Index most_points;
  // Newton's method also stops at points that solve nothing, so each new one is put to this.
  std::function<bool(const Point&)> accepts;
};

// Solves the Lagrange equations by Newton's method from points spread over a box, once for each
// set of inequalities that could be active. Points already accepted are not offered again.
void find_stationary_points(Constrained& problem, const StationarySearch& search);

}  // namespace optimlab
