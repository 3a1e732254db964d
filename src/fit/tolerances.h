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
// A difference of values of f is believed at this many times their noise.
constexpr double kNoiseMargin = 30;

// Noise is measured at this share of each variable, where a smooth f has no fourth difference.
constexpr double kFinestSpacing = 1e-6;
// Noise below this share of f is ordinary rounding, for which the usual steps are made.
constexpr double kOrdinaryNoise = 1e-13;

// Weights that differ by less than this share are equal, but for rounding.
constexpr double kSameWeight = 1e-9;
// Where a variance is estimated, the squares in a normal likelihood add up to half their number.
// They do so to this share at an optimum, and stay in this range if the variance is partly known.
constexpr double kNormalBalance = 1e-4;
constexpr double kLeastBalance = 0.1;
constexpr double kMostBalance = 1.5;
// The terms add up to f within this share of their sizes, unless f has taken another branch.
constexpr double kTermsAddUp = 1e-8;

}  // namespace optimlab::fit
