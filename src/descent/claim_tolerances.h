#pragma once

#include <array>

#include "core/types.h"

// The numbers with which a claim is verified. A "share" is a length as a share of each variable's
// size. A "height" is a change in f as a share of |f|, or where that is tiny, of its fall up to 1.
namespace optimlab::claims {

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
