#pragma once

#include "linear/interior/path_follower.h"

namespace optimlab::linear {

// How far an answer is from proof, on the model as the user gave it. As in Proofs, each condition
// is measured by the size of its own terms, plus a much smaller amount in the natural `units`.
struct OptimalityErrors {
  double rows = 0;    // by which a constraint is broken
  double slopes = 0;  // by which the gradient is not balanced by the duals
  double gap = 0;     // between the value and the bound that the duals give
  // The errors are small only beside huge terms, as they also are far out on a model with no
  // optimum.
  bool suspect = false;

  double largest() const { return std::max({rows, slopes, gap}); }
};

// The point must be within its bounds, and the model convex.
OptimalityErrors optimality_errors(const QuadraticModel& model, const Scaling& units,
                                   const PrimalDual& point);

// Whether Q times `ray` is zero but for rounding.
bool is_straight(const QuadraticModel& model, const Numbers& ray);

}  // namespace optimlab::linear
