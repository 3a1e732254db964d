#pragma once

#include "linear/model/model.h"

namespace optimlab::linear {

// A variable measured from one of its bounds, so that it lies in [0, span].
struct Term {
  int variable;
  double weight;
  double value;  // at the point to be cut off
  double span;
  bool from_upper;
};

// The inequality  sum of weight * term <= capacity.
struct MixedKnapsack {
  std::vector<Term> integers;
  std::vector<Term> reals;  // only those of negative weight matter
  double capacity = 0;
};

// Each turns the inequality into a cut, and returns by how much that is violated for its length.
// Zero means that it found none, and has left the inequality in no useful state.

// Mixed-integer rounding. On a row of the tableau this is Gomory's mixed-integer cut.
double round_as_is(MixedKnapsack& row);

// The same, after a search for the best divisor and the best bounds to measure from.
double round_at_best(MixedKnapsack& row);

// A cover inequality with sequence-independent lifting, for binary variables.
double lift_cover(MixedKnapsack& row);

// The same for a capacity that real variables can stretch. On flows it gives lifted flow covers.
double lift_mixed_cover(MixedKnapsack& row);

}  // namespace optimlab::linear
