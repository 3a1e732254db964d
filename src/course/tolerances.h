#pragma once

#include "core/types.h"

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

// ---- Penalties

// The KKT test is tried once the multipliers value the distance to the constraints below this share
// of f.
constexpr double kPenaltyGap = 1e-8;
// Beside a penalty whose weight has grown by this factor, f is lost in rounding.
constexpr double kMostWeight = 1e20;

}  // namespace optimlab::lecture
