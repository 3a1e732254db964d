#pragma once

#include "core/objective.h"

// Differences for a function whose values are rounded, as when another program prints them.
namespace optimlab::fit {

// The standard deviation of the errors of f near x, from points this share of x apart.
double noise_near(Objective& objective, const Vector& x, double spacing);

// Steps that balance the noise of f against the error of the formula. Empty if f has no more noise
// than any computed function.
Vector steps_above_noise(Objective& objective, const Point& at);

// Central differences of central differences, as in optim().
Matrix hessian_with_steps(Objective& objective, const Point& at, const Vector& steps);

}  // namespace optimlab::fit
