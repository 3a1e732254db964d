#pragma once

namespace optimlab::fit {

// With unit diagonal, the eigenvalue of a Hessian or the singular value of a Jacobian below which a
// direction counts as undetermined: a little above the error of exact derivatives, or differences.
constexpr double kExactLevel = 1e-11;
constexpr double kDifferencedCurvature = 1e-6;
constexpr double kDifferencedSlope = 1e-7;
// A parameter with a smaller part in the undetermined directions is not involved in them.
constexpr double kLeastInvolvement = 1e-4;

// A limit is found to this share of its distance from the estimate.
constexpr double kProfilePrecision = 1e-7;
// A loss below 0 by less than this is the error of the fits, not a better optimum.
constexpr double kProfileSlack = 1e-3;

}  // namespace optimlab::fit
