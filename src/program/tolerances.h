#pragma once

// The tolerances of compiled programs.
namespace optimlab::tol {

// ---- Derivatives at a tie

// As a share of each variable: far above rounding, and so short that its square is far below.
constexpr double kAside = 1.2345e-10;
// Beside a plain tie a derivative changes in proportion to the distance. One that bends by more
// than this share of its change is heading for infinity, or is the rounding error of 0 / 0.
constexpr double kMostCurvature = 1e-2;
// The rounding error allowed for in a derivative, as a share of its largest entry.
constexpr double kDerivativeRounding = 1e-11;

// ---- Taylor series at a tie

// As a share of x, like kAside. The terms there differ from the limit by about as much.
constexpr double kBesideNonsmooth = 1e-11;
// Terms from the two sides agree within this share of the largest so far, plus this many steps.
constexpr double kSameTerm = 1e-6;
constexpr double kTermDrift = 1e3;

// ---- Linear algebra

// solve() fails from a condition number of 4.5e15, by an estimate that can differ from ours.
constexpr double kMostCondition = 1e12;
// A pivot below this share of its column has lost so many digits that R might find it 0 or
// negative.
constexpr double kLeastPivotShare = 1e-11;

// ---- Differences of a routine

// As a share of the argument. The formula is of fourth order, so its own error and that of rounding
// are both near 1e-12. A round number could be a period of the routine.
constexpr double kRoutineStep = 2.3456789e-4;
// The slopes over one step and over two may differ by this share. For a smooth routine the error
// is about the square of that.
constexpr double kRoutineCurvature = 1e-6;
// A difference within this many roundings is noise, and calls for a longer step.
constexpr double kRoutineNoise = 100;
// These cover some eight orders of magnitude each way.
constexpr double kRoutineStepGrowth = 0x1p8;
constexpr double kRoutineStepCut = 0x1p-5;
constexpr int kRoutineRounds = 5;
// A routine that has not settled this often is taken to be noisy, as one with a tolerance is.
constexpr int kMostRoughGradients = 3;

// ---- Shortcuts

// A Hessian has the form of a regression's only if that fits to rounding error.
constexpr double kRegressionFit = 1e-14;
// The product of three numbers in this range neither overflows nor vanishes.
constexpr double kLeastOrdinary = 1e-100;
constexpr double kLargestOrdinary = 1e100;

}  // namespace optimlab::tol
