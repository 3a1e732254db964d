#pragma once

#include "core/objective.h"

namespace optimlab {

// A test for a regular minimum of a sum of squares, which takes few values and no size of any
// variable. The Jacobian has full rank and the Gauss-Newton step is negligible. Then, in
// coordinates in which that model is a round bowl, values of f alone have to show such a bowl too.
// A point that fails may still pass the general test.
bool is_regular_fit(Objective& objective, const Point& at);

}  // namespace optimlab
