#pragma once

#include <array>

#include "core/tolerances.h"

// A share is of a variable's size, and a height of Barrier::scale().
namespace optimlab::tol {

// ---- Newton's equations, once equilibrated

// These keep pivots from vanishing, and refinement then removes their effect.
constexpr double kVariableRidge = 1e-10;
constexpr double kRowRidge = 1e-10;
// The row of an inequality has a pivot of its own, which a ridge must not drown as the gap closes.
constexpr double kSoftRowRidge = 1e-14;
// A step with this many digits converges as an exact one does.
constexpr double kSolvedShare = 1e-10;
// Damping against negative curvature starts well below the slopes, so as not to hide gentle bends.
constexpr double kFirstConvexity = 1e-3;
constexpr int kMostDampings = 40;
// Damping that has shrunk to this share of that is dropped, for Newton's convergence.
constexpr double kUnfeltDamping = 1e-3;
// A longer step leaves the region that the model knows anything about.
constexpr double kLongestShare = 100;

// ---- The barrier

// The share by which a start is moved off its bounds, and a point from which a run goes on.
constexpr double kFirstRoom = 1e-2;
constexpr double kLaterRoom = 1e-5;
// At first the barrier weighs about as much as f's own slopes do.
constexpr double kFirstMu = 0.3;
// mu falls by the first factor, and by down to the second while single steps keep up with it.
constexpr double kMuFactor = 0.2;
constexpr double kLeastMuFactor = 0.01;
// It falls once no slack times its dual is further above mu, and this much of the step is free.
constexpr double kOffCentre = 30;
constexpr double kCentredStep = 0.3;
// Constraints that stop a step of less than this share may have no room between them.
constexpr double kPinchedShare = 1e-3;
// Where they stop a longer one, mu is raised, a few times, until the gap is this share of the
// promise.
constexpr double kRaisedGap = 1e-2;
constexpr int kMostRaises = 5;
// The slopes at an infeasible start can understate those to come, so mu may pass its first value.
constexpr double kMostMuGrowth = 100;
// A barrier of less height than this moves nothing.
constexpr double kLeastGap = 1e-20;
// On level ground, a constraint pushes x away by the inverse of this, in sizes.
constexpr double kLinearDamping = 0.02;
// The range of what a step must leave of a slack: well above rounding, and enough to turn in.
constexpr double kLeastKeptSlack = 1e-4;
constexpr double kMostKeptSlack = 1e-2;
// A slack above this share of its bound can be read off x to eight digits.
constexpr double kResolvedSlack = 1e-8;
// Duals stay within this factor of the barrier's own, which bounds the error of its Hessian.
constexpr double kFarthestForce = 1e10;
// First multipliers this far above all the slopes come from rows that nearly depend on each other.
constexpr double kMostFirstMultiplier = 1e3;

// Multipliers that leave this multiple of the gradient unbalanced have run away, and start afresh.
constexpr double kRunawayImbalance = 1e8;

// ---- The filter line search

// As multiples of the first violation, or of 1: the most that is allowed, and where f takes over.
constexpr double kMostViolation = 1e2;
constexpr double kLowViolation = 1e-4;
// Nearly any real gain in the violation or the height is enough.
constexpr double kFilterMargin = 1e-5;
// The exponents of the promised fall and of the violation, in Waechter and Biegler's rule for which
// of the two a step is judged by.
constexpr double kFallExponent = 2.3;
constexpr double kViolationExponent = 1.1;
// Corrections for curved constraints go on while each leaves less than this share of the violation.
constexpr double kCorrectedShare = 0.9;
constexpr int kMostCorrections = 4;
// A step cut to this shows a poor model, so the next is damped. Below the second the search ends.
constexpr double kDeepCut = 0.2;
constexpr double kDeepestCut = 1e-8;
// Values cannot judge a step of this share, so it is taken as it is.
constexpr double kUnfeltShare = 1e-10;
// A failed search is tried again with more damping.
constexpr int kMostSetbacks = 3;

// ---- When a run of the barrier ends

// Its gap and its promise are below this height, and the step is below this share or stays idle.
constexpr double kSettledGap = 1e-11;
constexpr double kSettledShare = 1e-8;
constexpr int kMostIdleSteps = 10;
// A step above this share is not idle if it is at most this multiple of the one before.
constexpr double kClosingShare = 1e-6;
constexpr double kClosingRate = 0.7;
// An infeasible run whose steps are cut this short time after time turns to feasibility alone.
constexpr double kShortStep = 1e-2;
constexpr int kMostShortSteps = 10;
// Creeping, as along a kink: steps of this share, or many steps without a fall of this height.
constexpr double kSlowShare = 1e-9;
constexpr int kMostSlowSteps = 15;
constexpr double kMilestoneFall = 1e-6;
constexpr int kMostFruitlessSteps = 60;
// A feasible run that has grown by this factor, and still improves outwards time after time, is
// taken to have no end.
constexpr double kFarGrowth = 1e5;
constexpr int kMostOutwardSteps = 300;
// A fresh start is this share away at first, and each time further by this factor.
constexpr double kFirstNudge = 1e-3;
constexpr double kNudgeGrowth = 20;
// In the end, a variable this near a bound is tried on it.
constexpr double kSnappedShare = 1e-7;
// So does one that has grown by this factor and never been feasible.
constexpr double kInfeasibleGrowth = 1e10;
// The search for feasibility hands back once this share of the violation is left.
constexpr double kRestoredShare = 0.05;

}  // namespace optimlab::tol

// What the interior-point method's claims rest on, beside descent/tolerances.h.
namespace optimlab::claims {

// A row may be off by this share of its terms however large they are, since rounding does as much.
constexpr double kRowRounding = 1e-13;
// The height that f may still lie above the optimum by the gaps, the violations or Newton's step.
constexpr double kLeftoverHeight = 1e-8;
// A slope is balanced to this share of its terms, or if a move of the second share balances it.
constexpr double kBalancedTerms = 1e-7;
constexpr double kBalancingShare = 1e-8;
// The two sides of a kink or a comparison are near if they differ by this share.
constexpr double kNearNonsmooth = 1e-4;
// A feasible point refutes a claim if it is lower by this height, which the barrier's bias is not.
constexpr double kRefutingHeight = 1e-9;
// A probe is back on the constraints at this share of their terms; multipliers correct the rest.
constexpr double kProbeRestored = 1e-11;
// The shares of probes along the direction of least curvature.
constexpr std::array<double, 4> kWeakShares = {1e-3, 0.03, 0.3, 0.9};
// Curvature below this share of the typical one is negative beyond the errors of the multipliers.
constexpr double kClearlyConcave = -1e-6;
// Across a kink, the user's Lagrangian is tried at this share and a tenth of it. It must not fall
// in proportion to the step, at a slope of the second height.
constexpr double kKinkProbe = 1e-5;
constexpr double kFallingSlope = 1e-5;
// The user's own functions must agree with their unrolled form to this share of the terms.
constexpr double kSameValue = 1e-7;

}  // namespace optimlab::claims
