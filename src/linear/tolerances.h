#pragma once

#include <array>

#include "core/types.h"

// The tolerances of linear and integer programming.
namespace optimlab::tol {

// ---- Files and models

// Any number of a file is infinite from here on.
constexpr double kFileInfinity = 1e30;
// No row can switch off a variable that has no limit at all. Whole numbers are exact up to here.
constexpr double kLargestImpliedLimit = 1e15;
// A limit this large stands for none: it sets no scale, and no variable is fixed at it.
constexpr double kHugeLimit = 1e15;
// In scaled units. A variable put at such a bound would drown the others in rounding error.
constexpr double kRemoteBound = 1e10;
// A term this large would drown the others of its row in rounding error.
constexpr double kHugeTerm = 1e11;
// Stands for a listed value that has cancelled, so that it is not listed twice.
constexpr double kListedZero = 1e-100;
// An implied bound is widened by this share, so that its rounding error cuts nothing off.
constexpr double kImpliedSlack = 1e-9;
// Only a bound that has moved by this share is worth another pass.
constexpr double kImpliedGain = 0.1;
// The two triangles of a quadratic term may differ by this share, as after rounding to be written.
constexpr double kAsymmetry = 1e-6;

// ---- Common divisors

// A multiple is whole within this share, which allows for the rounding of a few operations.
constexpr double kWholeMultiple = 1e-14;
// A term of a continued fraction may fall short of a whole number by this, since errors grow.
constexpr double kFractionTermSlack = 1e-7;
// Beyond these, any number would pass for a fraction.
constexpr double kLargestMultiple = 1e9;
constexpr double kLargestDenominator = 1e6;

// ---- Scaling

// The product of two factors in this range neither overflows nor vanishes.
constexpr double kLeastFactor = 1e-150;
constexpr double kLargestFactor = 1e150;
// An entry or a cost below this share of its fellows is dust, and must not set their scale.
constexpr double kDustEntry = 1e-16;
constexpr double kDustCost = 1e-15;
// Small limits are scaled up only so far that the large ones stay below the inverse of this.
constexpr double kLeastLimitShare = 0x1p-20;

// ---- Proofs, which decide `optimal`, `infeasible` and `unbounded`

// The share of its terms by which a condition may fail: far above rounding, and below any datum.
constexpr double kProof = 1e-9;
// A row with tiny terms is measured against this share of its natural unit.
constexpr double kUnitShare = 0.1;
// The rounding error of a long sum, as a share of its terms.
constexpr double kSumRounding = 1e-13;
// A sum that cancels to this share of its terms is reported as 0.
constexpr double kReportedZero = 1e-11;
// A variable this near its cheapest bound is put on it, lest a huge cost magnify the difference.
constexpr double kResidue = 1e-9;
// A contradiction, or a gain along a ray, below this share of its terms could be rounding error.
constexpr double kLeastContradiction = 1e-11;
// Tried in turn: tighter pivoting mends a failed proof, and the last resort is a looser proof.
struct Attempt {
  double pivoting;
  double proof;
};
constexpr std::array<Attempt, 5> kAttempts = {
    {{1e-9, kProof}, {1e-11, kProof}, {1e-13, kProof}, {1e-8, 1e-7}, {1e-10, 1e-7}}};
// Entries of a ray or a certificate below these shares of the largest are tried as zeros, in turn.
constexpr std::array<double, 6> kNoiseShares = {1e-13, 0.0, 1e-17, 1e-15, 1e-11, 1e-9};
// The elastic model is solved well within kProof, since its duals have to pass as a certificate.
constexpr double kElastic = 1e-11;

// ---- The sparse simplex method, in scaled units

// By how much a bound or a reduced cost may be wrong. The slack lets ratio tests pick large pivots.
constexpr double kPrimal = 1e-7;
constexpr double kDual = 1e-7;
// The rounding error of a reduced cost, as a share of the largest dual.
constexpr double kDualRounding = 4e-15;
// Smaller pivots magnify errors too much. Factors with many updates need a wider margin, and
// fresh ones may take a tiny pivot where there is no other.
constexpr double kLeastPivot = 1e-9;
constexpr double kLeastPivotWhenWorn = 1e-7;
constexpr double kLastResortPivot = 1e-12;
// In a column with large entries, the least pivot grows with this share of the largest.
constexpr double kPivotColumnShare = 0.01;
// Before a pivot this small is taken, its row is tried as a proof of infeasibility.
constexpr double kDoubtfulPivot = 1e-5;
// In that proof, entries within this range are noise, the more so the longer the inverse's row.
constexpr double kLeastRowNoise = 1e-11;
constexpr double kMostRowNoise = 1e-7;
// Noise times a bound this far away would outweigh the true terms of a sum.
constexpr double kNoisyBound = 1e9;
// The share by which a pivot from its row and from its column may differ. Fresh factors cannot be
// bettered, so they are allowed more.
constexpr double kPivotMismatch = 1e-7;
constexpr double kFreshPivotMismatch = 1e-3;
// Ratios within this share are equal but for rounding.
constexpr double kTie = 1e-12;
// A step or a gain below this is degenerate, and counts towards a perturbation.
constexpr double kIdleStep = 1e-12;
// A warm start is near its end, where a large perturbation would take many pivots to undo.
constexpr double kFirstPerturbation = 2e-5;
constexpr double kLaterPerturbation = 5e-7;
// Updates can cancel an edge's weight, which would then win every choice.
constexpr double kSmallestWeight = 1e-4;
// Solves and pricing drop entries below this, which keeps rounding errors from filling vectors.
constexpr double kDroppedEntry = 1e-14;
// A basis with no larger pivot counts as singular.
constexpr double kSingularPivot = 1e-11;
// What elimination leaves below this is rounding error.
constexpr double kEliminated = 1e-15;
// Lifts a residual above kDroppedEntry. A power of two adds no error.
constexpr double kMagnifier = 0x1p40;
// What refinement leaves of a value that is really zero.
constexpr double kRefinedZero = 1e-20;
// Smaller weights in a row of the inverse would only make a cut dense.
constexpr double kLeastRowWeight = 1e-11;
// A rate below this is rounding error, and must not end a range.
constexpr double kNegligibleRate = 1e-9;

// In sifting, a row is met at this many times the largest cost until the true columns can meet it.
constexpr double kStandInCost = 10;

// ---- The interior-point method, in scaled units

// With 1 on the diagonal of Q, a negative eigenvalue below this share of its rows is rounding.
constexpr double kNegativeCurvature = 1e-9;
// The last resort for a model too ill-conditioned for kProof.
constexpr double kLooseProof = 1e-7;
// Terms excuse an error only up to this many times the size of the data.
constexpr double kRunaway = 1e4;
// Terms this many times the value, or a row out by this share of its limit, may mean a runaway.
constexpr double kSuspectCancellation = 1e8;
constexpr double kSuspectRow = 1e-6;
// A value near 0 is measured against these shares of its natural unit and of its terms.
constexpr double kValueUnitShare = 1e-3;
constexpr double kValueTermShare = 1e-6;
// A step goes this share of the way to the nearest bound.
constexpr double kStepShare = 0.999;
// A step whose equations hold to this share needs no refinement.
constexpr double kRefinedStep = 1e-13;
// An iterate this large is on its way to infinity.
constexpr double kEscaped = 1e18;
// An error this small has nothing left to gain.
constexpr double kSpentError = 1e-20;
// Stands for an infinite barrier diagonal: it outweighs any entry, and its square is finite.
constexpr double kRigid = 1e40;
// A polished value or multiplier may be on the wrong side by this much, which is rounding.
constexpr double kWrongSide = 1e-12;

// ---- Crossover, in scaled units

// A point this accurate shows which bounds hold, and one with this error is no guide at all.
constexpr double kCrossoverAccuracy = 1e-8;
constexpr double kCrossoverUseless = 1e-2;
// A basis that moves the point by this share is too near singular to start from.
constexpr double kCrossoverDrift = 1e-3;
// A push may overshoot by this much, to find a larger pivot.
constexpr double kPush = 1e-9;
// No pivot is needed at any price, since the simplex method follows.
constexpr double kLeastPushPivot = 1e-6;

// ---- Presolve

// A reduction that must lose no point relies on no more than this.
constexpr double kExact = 1e-9;
// Presolve and propagation call a row broken only by this much, and leave finer cases to the proof.
constexpr double kFeasible = 1e-6;
// A ratio of coefficients this near a whole number keeps a substituted variable whole.
constexpr double kWholeRatio = 1e-10;
// Bounds this close, and limits within this share, differ only by rounding.
constexpr double kSameBounds = 1e-11;
constexpr double kSameLimits = 1e-12;
// A sum of coefficients below this share of its terms has cancelled.
constexpr double kCancelled = 1e-12;
// The rounding error of a quotient, as a share of it.
constexpr double kQuotientRounding = 1e-12;
// Rows are compared if their keys agree to the first share, and merged if all entries do to the
// second.
constexpr double kSameKey = 1e-11;
constexpr double kParallelEntry = 1e-13;
// Substitution divides by a pivot, which must be this share of the entries beside it. The second
// is for two variables alone, also where probing finds that one decides the other.
constexpr double kSubstitutionPivot = 0.01;
constexpr double kDoubletonPivot = 1e-3;
// A cost this many times its pivot is a penalty, which would drown the costs it is spread over.
constexpr double kPenaltyRatio = 1e4;
// A real variable's bound must gain this, and a share of its span, or tightening would never end.
// Without a span, propagation asks for the first share of the bound itself.
constexpr double kLeastBoundGain = 1e-3;
constexpr double kPresolveGainShare = 0.1;
constexpr double kPropagationGainShare = 0.2;
// A derived bound beyond these does more harm to accuracy than good.
constexpr double kLargestPresolvedBound = 1e7;
constexpr double kLargestDerivedBound = 1e9;
// Coefficients are tightened only in a row that can be broken by clearly more than kFeasible.
constexpr double kLeastExcess = 1e-5;
// A reduced cost with the wrong sign by less than this needs no change of basis.
constexpr double kPostsolveDual = 1e-10;

// ---- Whole numbers, and the search for them

// A relaxation's value this near a whole number is not branched on. It is above kPrimal.
constexpr double kIntegral = 1e-6;
// A number that should be whole, such as a bound of 0.3 / 0.1, may miss by this.
constexpr double kWholeSlack = 1e-9;
// The error of a row's activity, which a small entry magnifies in the bound that it implies.
constexpr double kActivityError = 1e-9;
// By this share of their terms, real variables may break a row of an incumbent.
constexpr double kRealSlack = 1e-9;
// What a limit such as 0.3 / 0.1 may lack of the whole number that it stands for.
constexpr double kWholeLimitSlack = 1e-6;
// What coefficients such as a third may be off by, where a file gives them to 12 digits.
constexpr double kWrittenDigits = 1e-11;
// The share of the largest real variable that rounding can spill into the others.
constexpr double kRealSpill = 1e-13;
// The rounding of a product of data, and of a single datum, as shares.
constexpr double kTermRounding = 8 * kEpsilon;
constexpr double kLimitRounding = 2 * kEpsilon;
// Nodes that cannot gain this share, or this much, are not searched: optimal means to 9 digits.
constexpr double kRelativeGap = 1e-9;
constexpr double kAbsoluteGap = 1e-9;
// A point that gains less than this share is the incumbent again, but for rounding.
constexpr double kLeastImprovement = 1e-12;
// Tighter than kDual, since a node is pruned by its bound.
constexpr double kNodeDual = 1e-8;
// A rounded point settles its node if it is within this share of the node's bound.
constexpr double kNodeSettled = 1e-8;
// The error of a relaxation's objective, as a share of 1 plus its size.
constexpr double kBoundError = 1e-7;
// Fixing by reduced costs leaves this margin for their errors.
constexpr double kFixingMargin = 1e-7;
// An objective that moves in steps is cut off this share of a step, and of itself, short of the
// next. A margin above the last share makes the steps useless.
constexpr double kStepMargin = 1e-4;
constexpr double kStepRounding = 1e-11;
constexpr double kMostStepMargin = 0.1;
// On a finer grid than this, rounding errors could pass for a step.
constexpr double kMostGridSteps = 1e7;
// A jump search asks this share more of each point, or it would creep.
constexpr double kLeastJumpGain = 1e-5;
// Keeps a gain or a cost of zero from wiping out the other factors of a score.
constexpr double kLeastGain = 1e-6;
constexpr double kLeastGainShare = 1e-4;
// A coefficient this many times the next makes the tolerance on whole numbers worth a whole unit.
constexpr double kBigGap = 1e6;
// From here on, rounding errors in the relaxation can cut off the optimum.
constexpr double kUnprovableGap = 1e9;
// Terms that can never add up to this much are dust in the data, not a row to be switched off.
constexpr double kDust = 1e-9;
// Big-Ms are capped at these multiples of the other data, in turn, until there is a point.
constexpr std::array<double, 2> kCapFactors = {2, 1e3};

// ---- Cuts

// A value this near a bound is on it, as far as a relaxation can tell.
constexpr double kOnBound = 1e-6;
// A term with a smaller value adds nothing to a cut's violation, so it is left out of its length.
constexpr double kAbsentTerm = 1e-9;
// Keeps the depth of a cut without terms finite.
constexpr double kLeastSquares = 1e-9;
// A smaller violation, or gain in depth, may be the relaxation's own error.
constexpr double kLeastViolation = 1e-6;
// A shallower cut does not repay its row.
constexpr double kLeastDepth = 1e-5;
// Rounding divides by the fraction, so one near a whole number magnifies errors.
constexpr double kLeastFraction = 0.01;
constexpr double kLeastBinaryFraction = 1e-3;
// Below these, a divisor or a capacity is too near the errors of its row.
constexpr double kLeastDivisor = 1e-6;
constexpr double kLeastRowDivisor = 1e-4;
constexpr double kLeastCapacity = 1e-6;
// A larger capacity has too few digits left for its fraction.
constexpr double kLargestCapacity = 1e8;
// Shares by which a capacity, a lifted weight and a limit give way, so rounding cuts off no point.
constexpr double kCapacitySlack = 1e-9;
constexpr double kLiftingSlack = 1e-12;
constexpr double kCutSlack = 1e-11;
// A coefficient below the first share of a cut's largest is moved into the limit. Below the second
// it is rounding error, and is dropped even if its variable has no bound.
constexpr double kSmallCoefficient = 1e-6;
constexpr double kNoiseCoefficient = 1e-13;
// Beyond these, a cut's limit or coefficient would spoil the scaling of the relaxation.
constexpr double kLargestCutLimit = 1e9;
constexpr double kLargestImpliedGain = 1e6;
// Cuts with a larger cosine between them do the same work.
constexpr double kMostParallel = 0.9;
// Rows are added up to cancel a real entry of this size, if they are nearly tight and their weights
// keep the sum accurate.
constexpr double kLeastChainEntry = 1e-7;
constexpr double kMostChainSlack = 0.1;
constexpr double kLeastChainWeight = 1e-4;
constexpr double kMostChainWeight = 1e4;
// Distances to two bounds that differ by less are a tie.
constexpr double kSameDistance = 1e-9;
// A round of cuts is idle if it adds less than this share of the gain so far and the gap.
constexpr double kIdleRoundShare = 0.002;
// Cuts that raise the bound by less than this share only slow the search.
constexpr double kLeastCutGain = 1e-6;

// ---- Dense tableaus

// A difference this small beside its terms is exactly zero, so that signs can be trusted.
constexpr double kCancellation = 1e-11;
// As a share of the largest entry in its column. A smaller pivot magnifies errors too much.
constexpr double kTableauPivot = 1e-9;
// Pairs of those two, tried in turn until one gives an answer that passes its proof.
constexpr std::array<std::array<double, 2>, 4> kTableauAttempts = {
    {{kCancellation, kTableauPivot}, {1e-14, 1e-16}, {1e-9, 1e-7}, {1e-12, 0}}};
// Of tied rows, those whose pivot is below this share of the strongest are passed over.
constexpr double kWeakestTiedPivot = 1e-5;
// Shifting by a far bound would round away the digits of a solution that is near zero.
constexpr double kFarBound = 1e4;
// Beyond this, rounding could pass for a fraction.
constexpr double kLargestWholeEntry = 1e7;
// In a lexicographic comparison, entries within this share are equal but for rounding.
constexpr double kLexicographicTie = 1e-10;

}  // namespace optimlab::tol
