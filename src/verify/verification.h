#pragma once

#include <cstdint>
#include <optional>

#include "core/constrained.h"
#include "core/status.h"

// The last word on every claim of a local method. A method's own test rests on derivatives, so this
// one asks values of the user's functions, and uses derivatives only to choose where.
namespace optimlab {

struct Claim {
  const Point& start;
  const Point& at;
  Matrix hessian = {};      // of the Lagrangian, if the method has it
  Vector multipliers = {};  // of the constraints
  // Given where the user's tolerance ended the run: f may still fall as much as this predicts.
  Vector leftover_gradient = {};
};

struct Finding {
  enum Kind : std::uint8_t {
    Holds,
    Valley,   // holds, and so it does for other points along a level floor
    Refuted,  // by `better`, from which a method can go on
    Endless,  // f rises on one side, and is level or falls for ever on the other
    Noisy,    // f does not rise above its own noise
    Broken,   // a constraint does not hold
    Jumps,    // f drops abruptly at a bound, which no small move can find
    Unproven
  };
  Kind kind = Holds;
  std::optional<Point> better = std::nullopt;

  bool holds() const { return kind == Holds || kind == Valley; }
};

// What heights are shares of. `terms` is the size of f's terms as far as it is known, at least |f|.
double scale_of_f(double terms, double total_fall);

// Differences too coarse for a variable can vouch for nothing. This shortens them, and tells
// whether it had to, in which case the method has to go on with its new derivatives.
bool narrow_coarse_differences(Objective& objective, const Point& at, double scale);

Finding verify_optimum(Constrained& problem, Claim claim);
Finding verify_optimum(Objective& objective, Claim claim);

// Linearised constraints that contradict each other prove infeasibility if no constraint dips below
// its linearisation. This looks for such a dip, near and far, and then for the contradiction.
Finding verify_infeasibility(Constrained& problem, const Vector& x);

// Why a claim of an optimum is not made.
Outcome withheld(const Finding& finding);

// Directions that between them move each variable, by about its size.
Index probe_count(Index variables);
Vector probe_direction(const Vector& sizes, Index k);

}  // namespace optimlab
