#pragma once

#include "core/objective.h"

// A pole is where a denominator of the residuals passes through 0, and f is infinite.
namespace optimlab {

// Beyond a pole lies another branch of the curve, which a descent must not reach by luck.
bool crosses_pole(Objective& objective, const Point& from, const Vector& to);

// Whether some denominator has both signs on the rows of the data.
bool has_pole_among_data(Residuals& residuals, const Vector& x);

}  // namespace optimlab
