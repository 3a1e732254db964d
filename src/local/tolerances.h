#pragma once

#include "verify/tolerances.h"

// The numbers that steer the methods. They decide how fast a run is, but not what it claims.
namespace optimlab::tol {

// ---- When a stage hands over to the optimality test, which finds the last digits

// A fall is slight as a share of |f| or, where f vanishes, of all its fall. The step must be short
// too.
constexpr double kQuasiNewtonFall = 1e-11;
constexpr double kQuasiNewtonVanishingFall = 1e-19;
constexpr double kQuasiNewtonStep = 1e-5;
// The same for a trust region, whose steps converge faster and so go further.
constexpr double kTrustFall = 1e-14;
constexpr double kTrustVanishingFall = 1e-22;
constexpr double kTrustStep = 1e-7;
// Where values are costly, a fit ends once the step is a hundred thousandth of a standard error.
constexpr double kFrugalFall = 1e-11;
// Its steps show the curvature at the minimum once they gain less than this share of f.
constexpr double kSecantFall = 0.05;
// A region this small moves only the last digit, and is given up unless it promises this height.
constexpr double kLeastRadius = 1e-15;
constexpr double kLargePromise = 1e-3;
// A simplex of this share has collapsed, and a restart that gains less than this height is idle.
constexpr double kCollapsedSimplex = 1e-10;
constexpr double kRestartGain = 1e-10;

// ---- Models of curvature

// An eigenvalue this many rounding errors below zero is really negative.
constexpr double kClearlyNegative = 1e8;
// An update keeps this share of a diagonal entry, which so stays positive.
constexpr double kLeastKeptDiagonal = 1e-8;

// ---- Sequential quadratic programming

// Damping starts mild. It can all but vanish, for Newton's convergence, but after a setback it
// resumes from a level that is felt.
constexpr double kFirstDamping = 1e-2;
constexpr double kLeastDamping = 1e-7;
constexpr double kFeltDamping = 1e-4;
constexpr double kMostDamping = 1e4;
// As shares of the largest curvature: a ridge above rounding error, and the least eigenvalue that
// still factorises after mending.
constexpr double kLeastRidge = 1e-14;
constexpr double kLeastMendedCurvature = 1e-10;
// The weights with which squared constraints are tried on an indefinite Hessian, mildest first.
constexpr std::array<double, 3> kStiffenings = {1.0, 1e2, 1e4};
// Keeps the least-squares problem of the violations definite as they vanish.
constexpr double kLeastDampedViolation = 1e-8;
// Linearised constraints that need a step of a larger share are as good as contradictory.
constexpr double kLongestSqpStep = 1e3;
// If less than this share of the violation can be mended, the violation is at a minimum.
constexpr double kLeastMendable = 1e-5;
// A step of this share changes only the last digits.
constexpr double kLeastSqpStep = 1e-14;
// Steps below these shares are slow: with exact derivatives, with differences, and after a cut.
constexpr double kSlowStep = 1e-10;
constexpr double kRoughSlowStep = 1e-8;
constexpr double kSlowCutStep = 1e-9;
// Along a level valley, the errors of differences keep promising this many rounding errors.
constexpr double kDifferencedNoise = 1e3;
// A constraint that bends by less than this share of its slope needs no correction.
constexpr double kLeastCurvature = 1e-12;
// A feasible point that fails the test is left by this share, which passes a kink but stays near.
constexpr double kNudgeShare = 1e-4;
// In a global search, whose variables are of size 1, a constraint this near counts as binding.
constexpr double kBindingDistance = 1e-6;
// There a slope counts as none below this share of the usual slope, or of the one that the
// constraints balance.
constexpr double kFlatShare = 1e-4;
constexpr double kBalancedShare = 1e-3;

// ---- Poles and variable projection

// A step that changes no variable by more than this share of itself is not checked for poles.
constexpr double kStepShortOfPole = 0.05;
// Linearity is also tested at this multiple of the start.
constexpr double kShrunkStart = 1e-3;
// Linear residuals bend by less than this share of their size, and change by this many times that.
constexpr double kLinearRounding = 1e-11;
constexpr double kFeltAboveRounding = 1e4;
// A secant that rises by this share of the residuals has twelve digits. One that does not rise at
// all grows by the second number.
constexpr double kLeastSecant = 1e-4;
constexpr double kSecantGrowth = 1e40;
// Marquardt's damping, for columns of length 1. A column that shrinks is damped more, up to a
// point.
constexpr double kFirstProjectedDamping = 1e-3;
constexpr double kMostShrunkColumn = 1e3;
// The promises, as shares of f, at which a fit can be compared with others, and at which it ends.
constexpr double kSettledFit = 1e-8;
constexpr double kProjectedFall = 1e-17;

// ---- Other starts

// A smaller share of f could come from sliding along the same valley.
constexpr double kOtherStartGain = 1e-6;
// Values of parameters that differ by less than this share count as the same.
constexpr double kSameFit = 1e-2;
// The shares of the response's variation that an exact, a close, a poor and a useless fit leave.
constexpr double kExactFit = 1e-24;
constexpr double kCloseFit = 1e-4;
constexpr double kPoorFit = 0.2;
constexpr double kUselessFit = 0.7;
// Residuals whose neighbours are this alike are more than noise.
constexpr double kSerialCorrelation = 0.3;
// A fit that runs off along an asymptote, or has a pole among the data, can bend to single points.
// So its f counts as higher by these shares.
constexpr double kUnsettledHandicap = 0.1;
constexpr double kPoleHandicap = 1;

}  // namespace optimlab::tol
