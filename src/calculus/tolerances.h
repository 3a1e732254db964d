#pragma once

#include <array>

// The tolerances of the tests on a point or a function.
namespace optimlab::tol {

// ---- Stationary points, in shares of the box

// Newton's method nears a degenerate point slowly, so its ends scatter this widely.
constexpr double kSamePoint = 1e-5;
// A shorter step changes only the last digit.
constexpr double kLastNewtonStep = 1e-15;
// A step must cut the error by this share, or the search would creep.
constexpr double kLeastErrorCut = 1e-6;
// A solution with another this near on the way to a third is not isolated, and the way between two
// that are nearer than kShortWay is taken to have no gap.
constexpr double kIsolated = 1e-3;
constexpr double kShortWay = 0.03;
// How far a solution may move to a simple fraction. The last is no more than rounding.
constexpr std::array<double, 4> kSnaps = {kIsolated, kSamePoint, 1e-8, kLastNewtonStep};

// ---- Convexity

// Rounding grows with the terms that f adds up, of which its range over the box is the best guide.
constexpr double kClearExcess = 1e-9;
// An excess below this share of the values themselves is rounding error too.
constexpr double kChordRounding = 1e-12;

// ---- Checked derivatives

// Long steps keep the cancellation in a formula such as (exp(r) - 1) / r harmless.
constexpr double kLongestQuotientStep = 0.02;
// Below this a variable may be a hair away from a limiting case at 0.
constexpr double kTinyVariable = 1e-3;
// The share of a slope to which quotients must agree to be believed.
constexpr double kSteadyQuotient = 1e-6;

// ---- Orders of convergence

// An estimate this near 1 is linear, since a few steps tell no more.
constexpr double kLinearOrder = 0.1;

// A recurrence is exact if its last term shrinks the misfit by this factor. On a sequence that is
// merely smooth, each term gains far less.
constexpr double kExactRecurrence = 1e-6;

// A fitted rate this near 1 is that of a sequence that does not shrink.
constexpr double kSteadyRate = 1e-10;

}  // namespace optimlab::tol
