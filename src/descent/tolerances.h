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

// ---- Plateaus and saddles

// A variable whose curvature is below this height may be on a plateau.
constexpr double kPlateauHeight = 1e-6;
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
constexpr double kCancelledSlopes = 1e-6;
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
constexpr double kConstraintBendNoise = 1e-6;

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

// Below this height, directions are not told apart, and any mix of them may be the level one.
constexpr double kFlatHeight = 1e-6;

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

// The numbers that steer the methods. They decide how fast a run is, but not what it claims.
namespace optimlab::tol {

// ---- Line searches and Newton's step

// Armijo's share of the promised fall: small, so that nearly any real fall is taken.
constexpr double kSufficientFall = 1e-4;
// Wolfe's share of the slope: loose, since a quasi-Newton step is usually right as it is.
constexpr double kFlattenedSlope = 0.9;
// A matrix is clearly definite if its squared pivots are this many times its noise.
constexpr double kDefiniteMargin = 1e3;
// The share over which an exact and a differenced gradient are differenced, above their errors.
constexpr double kBendStep = 1e-7;
constexpr double kRoughBendStep = 1e-4;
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
constexpr double kFeltBend = 1e-5;
// The error of curvatures found so: the rounding of f over the wanted rise, with a margin.
constexpr double kRefinedNoise = 1e-6;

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

// ---- Quadratic programs, with rows of length 1

// A smaller violation is rounding error.
constexpr double kViolatedRow = 1e-14;
// A row depends on the active ones if this share of its squared length is all that they leave.
constexpr double kDependentSquare = 1e-22;
// Such a row is implied by them if it holds to this.
constexpr double kImpliedRow = 1e-11;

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
constexpr std::array<double, 4> kStiffenings = {0.0, 1.0, 1e2, 1e4};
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
constexpr double kLeastBend = 1e-12;
// A feasible point that fails the test is left by this share, which passes a kink but stays near.
constexpr double kNudgeShare = 1e-4;
// In a global search, whose variables are of size 1, a constraint this near counts as binding.
constexpr double kBindingDistance = 1e-6;
// There a slope counts as none below this share of the usual slope, or of the one that the
// constraints balance.
constexpr double kFlatShare = 1e-4;
constexpr double kBalancedShare = 1e-3;

// ---- Other starts, for a fit that has lost a term

// The first of them change each variable by up to a factor of 3, and the last by up to 30.
constexpr double kOtherStartSpread = 0.85;
// A smaller share of f could come from sliding along the same valley.
constexpr double kOtherStartGain = 1e-6;
// Below this share of its first value, a sum of squares is rounding error.
constexpr double kExactFit = 1e-24;

}  // namespace optimlab::tol

// The lecture's methods and the line searches.
namespace optimlab::lecture {

// ---- How a run is judged

// As shares of f: a rise from the start that is no rounding error, and a loss against the best
// point that is worth a warning.
constexpr double kWorse = 1e-9;
constexpr double kPassedBetter = 1e-6;
// f has fallen, and x has grown, by these factors in a run that is heading for infinity.
constexpr double kRunaway = 1e4;
constexpr double kFarAway = 1e2;
// A failed step that promised less than this share of f may have failed by rounding alone.
constexpr double kTellingPromise = 1e4 * kEpsilon;

// ---- Newton's and Broyden's steps

// The safeguard raises smaller eigenvalues to this share of the largest, to keep the step finite.
constexpr double kLeastEigenvalue = 1e-12;
// A step below this share of x is noise, with exact derivatives and with differences. The true
// Hessian may then give one this many times longer, and still agree.
constexpr double kNegligibleStep = 1e-13;
constexpr double kNegligibleRoughStep = 1e-9;
constexpr double kAgreeingStep = 100;
// Below this cosine between the step and its prediction, the rank-one update divides by noise.
constexpr double kLeastUpdateCosine = 1e-12;

// ---- Roots

// Residuals that have fallen to this share of the first are at the level of their rounding.
constexpr double kShrunkResidual = 1e-13;
// Steps that no longer change x: in its last bits, or as a share of its size once f has shrunk.
constexpr double kLastBits = 4 * kEpsilon;
constexpr double kVanishingRootStep = 1e-15;
// A step below these shares must halve the residuals, unless they are noise: if shrunk, and if not.
constexpr double kHalvingStepIfShrunk = 1e-5;
constexpr double kHalvingStep = 1e-10;
// Residuals this many times the least seen belong to a pole or a jump, not to a root.
constexpr double kPoleResidual = 1e3;
// A tolerance that is met above this share of the first residuals has found no root.
constexpr double kUnsolvedResidual = 1e-3;

// ---- Line searches, where lengths are shares of the segment

// Values of f this close, as a share, are equal but for rounding.
constexpr double kEqualValues = 16 * kEpsilon;
// Steps stay between these, so that halving and doubling end.
constexpr double kShortest = 1e-300;
constexpr double kLongest = 1e15;
// Values cannot place a smooth minimum more finely than the square root of their precision.
constexpr double kFinestByValues = 1e-8;
constexpr double kFinestBySlopes = 1e-12;
// A slope that has fallen to this share of the first is zero.
constexpr double kFlatEnough = 1e-11;
// Short enough to lie before the first dip, and a power of two, so that doubling it reaches 1.
constexpr double kFirstTrial = 1.0 / 1024;
// In Fibonacci's last round the two points would coincide at the middle, so one steps aside.
constexpr double kBesideMiddle = 0.501;

}  // namespace optimlab::lecture
