#pragma once

#include <array>

// The tolerances of the Laplace approximation.
namespace optimlab::laplace::tol {

// ---- Newton's method for the modes. The size of a step is its root mean square, in conditional
// standard deviations. The determinant feels an error in the modes at first order, so they are
// found to rounding error, or the value would depend on where the search began.

constexpr double kNegligibleStep = 1e-13;
// Convergence is quadratic, so after this step only rounding error is left.
constexpr double kLastStep = 1e-7;
// A shorter step needs no line search, and is rounding error if it is not half the one before.
constexpr double kShortStep = 1e-4;
// Where a mode runs off to infinity or is flat, the steps shrink, but each changes the logarithm of
// the determinant by about 1.
constexpr double kSettledDeterminant = 1e-2;
// From the steep side of an exponential, a step gains only 1 in the exponent.
constexpr int kMostSteps = 300;
constexpr double kSufficientFall = 1e-4;
// For each effect: a shortened step that gains less is stuck at a kink.
constexpr double kLeastFall = 1e-9;
// As a share of the joint: a rise that may be rounding error.
constexpr double kJointRounding = 1e-14;
constexpr double kShortestShare = 1e-30;
// As shares of the Hessian's diagonal.
constexpr double kLeastDamping = 1e-6;
constexpr double kMostDamping = 1e12;
// A pivot below this share of its terms is their rounding error, and so is the determinant.
constexpr double kSingularPivot = 1e-12;
// In conditional standard deviations: the move away from a saddle point.
constexpr double kNudge = 0.1;

// ---- Beside a bound, where a variance may vanish

// The widths of the margin, as shares of the parameter's size. The error of extrapolating across it
// is about the square of its width, and that of the gradient rounding error over its width.
constexpr std::array<double, 4> kMargins = {1e-6, 1e-9, 1e-12, 0};
// A log-likelihood that changes by more across the margin may have no limit at the bound.
constexpr double kMostExtrapolated = 1e-5;

// ---- Where a variance vanishes

// The test of a logarithm moves it this far towards 0, and that of any other parameter shrinks it
// to this share.
constexpr double kLogarithmStep = 3;
constexpr double kShrinking = 0.05;
// After a run that has converged, a logarithm is tested only beyond this, and another parameter
// only below this share of its size.
constexpr double kFarLogarithm = 10;
constexpr double kTinyShare = 1e-3;
// The variance of some effect must change by this factor, while the log-likelihood stays level to
// within the next, and its own rounding error.
constexpr double kVarianceFactor = 10;
constexpr double kLevel = 1e-7;
constexpr double kLevelRounding = 1e-13;
// A rise of at most this many times that is too slight to have passed over a valley.
constexpr double kSlightRise = 1000;
// A parameter is held this share of the way to the plateau's edge. Nearer to a variance of 0, its
// derivative is rounding error divided by that variance.
constexpr double kHeldShare = 0.01;
constexpr int kMostProbes = 60;

// ---- Standard errors

// In standard errors of a fixed parameter: the step of the central differences of the modes.
constexpr double kModeDifference = 1e-4;

}  // namespace optimlab::laplace::tol
