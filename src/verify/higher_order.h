#pragma once

#include "verify/optimality.h"

namespace optimlab {

// In one variable, the first derivative that does not vanish within `radius` of the point
// decides: an odd order is no extremum, and an even one goes by its sign. Sets the report's
// `derivatives` and `type`. f is sampled as far as `far` away.
void higher_order_test(Objective& objective, const Point& at, double radius, double far,
                       const TaylorSource& taylor, Optimality& report);

}  // namespace optimlab
