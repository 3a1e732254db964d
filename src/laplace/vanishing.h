#pragma once

#include "laplace/marginal.h"

namespace optimlab::laplace {

// Where a variance is all but 0, the likelihood is level in its parameter, whether or not 0 is
// best. Derivatives cannot tell the two cases apart, and values must.
struct Vanishing {
  // For each parameter off its bounds: -1 or 1 if the best variance is the 0 that it gives by going
  // on in that direction, and otherwise 0.
  Vector sides;
  Vector x;  // a better point, or else one at which to hold those parameters
  bool is_better;
};

// At the end of a run.
Vanishing find_vanishing(Marginal& marginal, const Vector& x, bool has_stalled);

}  // namespace optimlab::laplace
