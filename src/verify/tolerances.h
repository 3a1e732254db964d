#pragma once

#include <array>

#include "core/types.h"

// The numbers with which a claim is tested. A "share" is a length as a share of each variable's
// size. A "height" is a change in f as a share of |f|, or where that is tiny, of its fall up to 1.
namespace optimlab::claims {

// ---- The test on derivatives, of Newton's step and the fall that it promises

// A promise is a share of |f|, or where named so, of the scale of an f that vanishes. That is an f
// below this share of its variation, which is then no measure of what is negligible.
constexpr double kVanishingValue = 1e-11;
// The error of a Hessian with a unit diagonal, if exact and if differenced.
constexpr double kHessianNoise = 1e-14;
constexpr double kRoughHessianNoise = 1e-8;
// A negligible step is at the level of rounding: in f, in a vanishing f, or in x itself.
constexpr double kNegligiblePromise = 1e-14;
constexpr double kNegligibleStep = 1e-6;
constexpr double kNegligibleVanishingPromise = 1e-17;
constexpr double kRoundingStep = 1e-13;
// A step of this share, about the root of the precision, changes f by its rounding error.
constexpr double kUnfeltStep = 1e-8;
// A small step passes only if f does not fall along it, which shows that it is noise.
constexpr double kSmallPromise = 1e-9;
constexpr double kSmallVanishingPromise = 1e-14;
constexpr double kSmallStep = 1e-4;
// Along a level valley the step means nothing, so the promise alone has to be smaller.
constexpr double kLevelPromise = 1e-12;
constexpr double kLevelVanishingPromise = 1e-18;
// There, a smaller fall of a vanishing f is not worth following.
constexpr double kLevelVanishingFall = 1e-20;
// A variable this near the bound that it is pushed towards is tried on it.
constexpr double kSnapShare = 1e-6;

// ---- The test of a fit, by the Jacobian of its residuals

// Columns of length 1 are independent if no mix of them is shorter: if exact, and if differenced.
constexpr double kIndependentColumns = 1e-7;
constexpr double kRoughIndependentColumns = 1e-5;
// The promise of the Gauss-Newton step that the errors of a solver within the residuals can hide.
constexpr double kRoughFitPromise = 1e-6;
// With exact derivatives, the step of a fit without residuals is the rounding of a long formula.
constexpr double kExactFitStep = 1e-11;
// Values are taken where the model rises by these heights: first above such errors, and then ever
// nearer, for a valley that bends.
constexpr std::array<double, 4> kFitHeights = {1e-3, 1e-5, 1e-7, 1e-9};
// Their own model may promise this share of that height, and curve this many times more or less.
constexpr double kFitSlope = 1e-3;
constexpr double kFitCurvature = 20;

// ---- Plateaus and saddles

// A variable whose curvature is below this height may be on a plateau. Such directions are not told
// apart, and any mix of them may be the level one.
constexpr double kFlatHeight = 1e-6;
// It is probed nearby, then ever nearer 0, where an underflow ends, and then beyond and far out.
constexpr double kPlateauNear = 0.3;
constexpr std::array<double, 8> kPlateauShares = {-kPlateauNear, kPlateauNear, -0.9, -0.99,
                                                  -0.999,        -1.0,         -2.0, 9.0};
// The height of rounding error there, and the multiples of it that are a clear fall, and more than
// the rise back along an asymptote.
constexpr double kPlateauNoise = 1e-13;
constexpr double kPlateauFall = 1e4;
constexpr double kAsymptoteRise = 1e6;
// Far enough for a doubtful curvature to show in f, and near enough to be local.
constexpr double kSurveyShare = 1e-2;
// With a unit diagonal, an eigenvalue above this is beyond the errors of differences.
constexpr double kClearCurvature = 1e-3;
// Past a minimum f rises again within this many Newton steps, even for x^30. Past an
// inflection, or towards an asymptote, it is still lower.
constexpr double kOvershoot = 64;
// The error of a Hessian along a valley, as a share of its largest eigenvalue.
constexpr double kEigenvalueError = 1e-13;
constexpr double kRoughEigenvalueError = 1e-7;

// ---- Kinks

// Slopes are sampled within these shares in turn. A claim needs the last, and the others are
// faster.
constexpr std::array<double, 3> kKinkRadii = {1e-3, 3e-5, 1e-6};
// Slopes cancel if some average of them is this share of the longest.
constexpr double kCancelledGradients = 1e-6;
// Differences shrink by this, to stay well within the least radius.
constexpr double kKinkStretch = 3e-4;

// ---- The KKT test

// The conditions must hold within this share of the point, as in check_kkt().
constexpr double kKktShare = 1e-6;
// A constraint holds if a move of this share would make it hold. Variables count as no smaller
// than the second number, and a violation below the third is rounding error in any case.
constexpr double kFeasibleShare = 1e-9;
constexpr double kLeastFeasibleSize = 1e-3;
constexpr double kRoundingViolation = 1e-15;
// The share of f that an optimum may owe to such violations, by its multipliers.
constexpr double kBoughtByViolation = 1e-6;
// A point that passes the KKT test may break a constraint by this much.
constexpr double kKktViolation = 1e-8;
// An earlier feasible point that is lower by this share of 1 + |f| is not so by its slack alone.
constexpr double kClearlyLower = 1e-6;
// A constraint's curvature below this share of its value and slope is noise.
constexpr double kConstraintCurvatureNoise = 1e-6;

// ---- Divergence

// f has no optimum once it is below this, or x has grown by these factors. Both are well short of
// overflow, and constraints lose their meaning to rounding sooner.
constexpr double kBottomless = 1e200;
constexpr double kEndlessGrowth = 1e40;
constexpr double kEndlessConstrainedGrowth = 1e20;

// ---- The verification by values

// Probes go outwards until f clearly rises. The first is far enough for curvature to show above
// rounding, and the others pass over a flat seam or a staircase.
constexpr std::array<double, 3> kProbeShares = {1e-4, 1e-2, 0.3};

// A slight slope is followed this far, by a dense model of up to so many variables.
constexpr std::array<double, 8> kSlopeShares = {1e-3, 0.1, 3, 100, 1e4, 1e6, 1e8, 1e10};
constexpr Index kMostModelled = 100;

// A jump is of this height at least, and f is that much more level beside it.
constexpr double kJumpHeight = 1e-4;

// How often a run goes on from a point that refuted its claim, before it gives up.
constexpr int kMostEscapes = 20;

// A fall of less than this share of |f| can be rounding error in a long sum.
constexpr double kNegligibleFall = 1e-11;

// Noise is measured at this spacing, where a smooth f has no fourth difference to speak of.
constexpr double kNoiseSpacing = 1e-6;
// Where f changes by over this height across those points, the variables are smaller than they
// seem, and the spacing shrinks.
constexpr double kCoarseHeight = 1e-3;
// Differences whose step raises f by over this height are too coarse to vouch for a claim.
constexpr double kCoarseStep = 1e-2;
// A rise is clear at this many times the noise.
constexpr double kAboveNoise = 30;
// Noise below this height is rounding error, and hides nothing that matters.
constexpr double kQuiet = 1e-10;

// With more variables than this, a few oblique directions stand in for the axes.
constexpr Index kMostProbedAxes = 30;
constexpr Index kObliqueProbes = 4;

// As shares of the size of a constraint's terms: when it counts as active, and as restored.
constexpr double kActive = 1e-8;
constexpr double kRestored = 1e-13;
constexpr int kMostRestorations = 12;

// A direction is doubtful if a step of share 1 would raise the quadratic model by less than this
// height, or by less than these shares of what the stiffest direction does. The KKT test spreads
// its allowance over all variables, and differences magnify rounding, so both need the wider net.
constexpr double kWeakHeight = 1e-4;
constexpr double kWeakBesideStiffest = 1e-7;
constexpr double kWeakBesideStiffestRough = 1e-4;

// Along a valley: the heights up to which f is level, and from which it has risen or fallen. The
// rise is far above the rounding error of a point kWalkReach times as large.
constexpr double kLevelHeight = 1e-12;
constexpr double kRiseHeight = 1e-9;
constexpr double kRiseAboveNoise = 1e4;
constexpr double kSuddenRise = 1e5;  // times the height of a rise, in one step
constexpr double kFallHeight = 1e-10;
constexpr double kFirstWalkShare = 0.05;
constexpr double kWalkShare = 0.5;
constexpr double kWalkReach = 30;
constexpr int kMostWalkSteps = 48;

// f does not depend on the scale of some variables if it stays level when they shrink by these.
constexpr std::array<double, 2> kShrinkings = {1e-3, 1e-9};

// f climbs out of a level stretch through three heights, each this many times the last. From a
// hinge such as pmax(x, 0)^4 the first gap is under a quarter of the second. From an asymptote it
// is about as long, or longer.
constexpr double kShoulderFactor = 300;
constexpr double kHingeGapRatio = 0.4;

// A claim of infeasibility is tried at these shares, in every probed direction.
constexpr std::array<double, 9> kInfeasibilityShares = {1e-3, 0.03, 0.3, 1, 3, 10, 100, 1e3, 1e5};
// A constraint may dip below its linearisation by this share of the terms of that.
constexpr double kConvexitySlack = 1e-6;
// Linearisations count as contradictory if they hold only this far away, as a share.
constexpr double kOutOfReach = 1e6;

}  // namespace optimlab::claims

// The numbers with which the tests find their steps and derivatives.
namespace optimlab::tol {

// ---- Line searches and Newton's step

// Armijo's share of the promised fall: small, so that nearly any real fall is taken.
constexpr double kSufficientFall = 1e-4;
// Wolfe's share of the slope: loose, since a quasi-Newton step is usually right as it is.
constexpr double kFlattenedSlope = 0.9;
// A matrix is clearly definite if its squared pivots are this many times its noise.
constexpr double kDefiniteMargin = 1e3;
// The share over which an exact and a differenced gradient are differenced, above their errors.
constexpr double kCurvatureStep = 1e-7;
constexpr double kRoughCurvatureStep = 1e-4;
// Conjugate gradients stop at this share of the squared residual: four digits of a step suffice.
constexpr double kConjugateResidual = 1e-8;

// ---- Differences along principal directions

// Steps aim at this height, halfway in digits between f and its rounding error.
constexpr double kWantedRise = 1e-8;
// Their shares start in the middle of a range that keeps rounding and truncation small.
constexpr double kShortestRefinedStep = 1e-9;
constexpr double kFirstRefinedStep = 1e-6;
constexpr double kLongestRefinedStep = 1e-4;
// Below this share of the wanted rise, f has not felt a direction.
constexpr double kFeltCurvature = 1e-5;
// The error of curvatures found so: the rounding of f over the wanted rise, with a margin.
constexpr double kRefinedNoise = 1e-6;

// ---- Quadratic programs, with rows of length 1

// A smaller violation is rounding error.
constexpr double kViolatedRow = 1e-14;
// A row depends on the active ones if this share of its squared length is all that they leave.
constexpr double kDependentSquare = 1e-22;
// Such a row is implied by them if it holds to this.
constexpr double kImpliedRow = 1e-11;

// ---- The optimality conditions. Each pair is for exact derivatives, and for differences

// How far away f is sampled to learn the size of its derivatives, and so of their errors.
constexpr double kFarSample = 0.5;
// The error of a curvature, as a share of its terms.
constexpr double kCurvatureError = 1e-12;
constexpr double kRoughCurvatureError = 1e-7;
// The error of a slope, as a share of how much it varies nearby.
constexpr double kGradientError = 1e-12;
constexpr double kRoughGradientError = 1e-9;
// What the rounding of f adds to a first and a second difference, as a share of f.
constexpr double kFirstDifferenceNoise = 1e-10;
constexpr double kSecondDifferenceNoise = 1e-7;
// A slope that jumps by this share of its variation, beyond what curvature explains, is a kink.
constexpr double kKinkJump = 1e-3;
// This many times the shortest oblique step reaches through the tolerance.
constexpr double kSteadyReach = 5;
// Multipliers mean nothing if the force that they give changes by this share on so short a way.
constexpr double kUnsteadyForce = 0.25;
// A multiplier that would gain less than this share of the gradient only fits its rounding error.
constexpr double kLeastMultiplierGain = 1e-13;
// As shares of f's rise nearby: a Taylor term that is only rounding error, and a value that is.
constexpr double kVanishingTerm = 1e-12;
constexpr double kRiseRounding = 1e-14;

}  // namespace optimlab::tol
