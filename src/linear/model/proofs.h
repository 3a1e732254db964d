#pragma once

#include "linear/model/scaling.h"

namespace optimlab::linear {

struct RowSize {
  double value = 0;
  double terms = 0;
  double smallest = kInfinity;  // of the terms, with each variable taken as at least 1

  // What huge terms must not excuse, beyond the rounding of their sum.
  double most_error() const;
};

std::vector<RowSize> row_sizes(const Model& model, const Numbers& x);

// Checks answers on the model as the user gave it. A sum may be wrong by `tolerance` times the size
// of its own terms, plus a much smaller amount in the model's natural units, so that rescaling a
// row or a column changes no verdict.
class Proofs {
 public:
  Proofs(const Model& model, const Scaling& units, double tolerance)
      : model_(model), units_(units), tolerance_(tolerance) {}

  bool feasible(const Numbers& x) const;

  // x is feasible, and the duals give a lower bound that meets its value.
  bool optimal(const Numbers& x, const Numbers& duals) const;

  // The rows' upper limits, weighted by the positive weights, and their lower limits, weighted by
  // the negative ones, add up to an inequality that no point within the bounds satisfies.
  bool infeasible(const Numbers& weights) const;

  bool unbounded(const Numbers& x, const Numbers& ray) const;

  // Rounding error in a row may be left in a variable with a huge penalty, and then shows in the
  // value. This moves it to the row, if the row's tolerance can take it.
  Numbers without_residues(const Numbers& x) const;

 private:
  bool rows_hold(const Numbers& x, bool as_direction) const;

  double cost_in_use(const Numbers& x) const;

  const Model& model_;
  const Scaling& units_;
  double tolerance_;
};

}  // namespace optimlab::linear
