#pragma once

#include "core/types.h"

namespace optimlab::heuristic {

// Members whose values differ by this share are level: the rest is rounding.
constexpr double kLevelValues = 1e-14;

// A step this short no longer changes a coordinate of the unit cube.
constexpr double kLeastSigma = 1e-15;

// Axes more unequal than this are lost in the rounding of the covariance matrix.
constexpr double kLeastAxisRatio = 1e-10;

// One level generation can be chance, as on a plateau. This many in a row are not.
constexpr Index kMostFlatGenerations = 10;

// Limits on the factor by which a climb adapts its radius, which starts at a tenth of the box. The
// least leaves steps of a few rounding errors, and the most span the box or stay far from overflow.
constexpr double kLeastRadiusScale = 1e-14;
constexpr double kMostRadiusScaleInBox = 10;
constexpr double kMostRadiusScale = 1e12;

// A penalty's weight stays where its product with a violation neither overflows nor vanishes.
constexpr double kLeastPenaltyWeight = 1e-100;
constexpr double kMostPenaltyWeight = 1e100;

// Rejected points, and steps without a candidate, cost no evaluation, so `max_evals` alone would
// never end a run of them.
constexpr Index kMostRejected = 200000;
constexpr Index kMostEmptySteps = 10000;

// Half a unit and a little more, so that rounding cannot undo the mutation of a whole number.
constexpr double kLeastWholeStep = 0.5 * 1.001;

// A projection stops this near an equality: well within the 1e-6 that counts as feasible, so that a
// search cannot gain by the difference.
constexpr double kProjected = 1e-11;

// The first margin by which a point is moved inside an inequality, as a share of its terms: a few
// rounding errors.
constexpr double kLeastMargin = 1e-15;

// Keeps the normal equations of constraints that repeat each other solvable.
constexpr double kProjectionRidge = 1e-13;

// Descents that end this near in value have as a rule found the same optimum, or a mirror image.
constexpr double kSameOptimum = 1e-7;

// Points this near, as a share of the box, are not worth the evaluations that tell them apart.
constexpr double kSamePlace = 1e-6;

// A descent is given up when its steps gain less than this share of what it lacks.
constexpr double kHopelessGain = 2e-3;

// A descent whose steps are this share of the variables only creeps on the errors of its finite
// differences, which it could do for thousands of evaluations where f is nearly 0.
constexpr double kStillStep = 1e-10;

// A population this narrow, as a share of the box, has chosen its basin, and a descent is quicker.
constexpr double kChosenBasin = 1e-2;

}  // namespace optimlab::heuristic

namespace optimlab::tsp {

// A gain below this share of the lengths involved may be rounding, and could cycle for ever.
constexpr double kLeastGain = 1e-14;

// A tabu move must beat the best tour by this share, more than the rounding in a tour's length.
constexpr double kLeastAspiration = 1e-12;

// Shaking goes on from a tour up to this share longer than the best, so that a search can drift.
constexpr double kMostDrift = 0.002;

// Squares and sums of coordinates up to this size cannot overflow.
constexpr double kLargestNumber = 1e100;

// An edge that must stay counts as this much below zero, which no other edges can make up for.
constexpr double kFixedEdgeDiscount = 1e200;

// From here on every double is a whole number.
constexpr double kAllWhole = 0x1p52;

}  // namespace optimlab::tsp
