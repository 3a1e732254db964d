#pragma once

#include "core/function.h"

// The lecture's formulas with one fixed step h, rounding error and all.
namespace optimlab {

Vector central_gradient(Function& f, const Vector& x, double h);
Matrix central_hessian(Function& f, const Vector& x, double h);

}  // namespace optimlab
