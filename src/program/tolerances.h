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

// ---- Routines with their own derivatives

// R's methods hold each step to their tolerance, and the errors of the steps add up to this many.
constexpr double kGatheredError = 100;
// A solver needs values that are smooth in x, so a differential equation is solved to this share
// even if the user asks for less, and a quadrature to the second if it can.
constexpr double kSmoothSolution = 1e-9;
constexpr double kSmoothIntegral = 1e-11;
// Below this share, the estimate of an error is itself rounding error.
constexpr double kFinestShare = 1e-13;
// Eigenvalues that differ by less than this share of the largest have no vectors of their own.
constexpr double kEqualEigenvalues = 1e-8;

// ---- Shortcuts

// A Hessian has the form of a regression's only if that fits to rounding error.
constexpr double kRegressionFit = 1e-14;
// The product of three numbers in this range neither overflows nor vanishes.
constexpr double kLeastOrdinary = 1e-100;
constexpr double kLargestOrdinary = 1e100;

}  // namespace optimlab::tol
