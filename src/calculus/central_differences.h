#pragma once

#include "core/function.h"

// The lecture's formulas with a step h for each variable, rounding error and all.
namespace optimlab {

Vector central_gradient(Function& f, const Vector& x, const Vector& h);
Matrix central_hessian(Function& f, const Vector& x, const Vector& h);

// Richardson's table for the first or second derivative of a function of one variable. Row i
// begins with the central difference at h / 2^i, and each column cancels one more power of h^2.
struct Extrapolation {
  Matrix table;
  double estimate = kNaN;  // the entry that differs least from the two it was made from
  double error = kInfinity;
};

Extrapolation extrapolate(Function& f, double x, double h, Index levels, int order);

}  // namespace optimlab
