#pragma once

#include "linear/milp/domain.h"

namespace optimlab::linear {

// Permutations of the columns that turn the model into itself, such as exchanges of two colours or
// of two equal bins. Each is checked exactly; some may be missed.
class Symmetry {
 public:
  Symmetry(const Model& model, Index most_work, Limiter& limiter);

  bool exists() const { return !permutations_.empty(); }
  // The share of the integers that some permutation moves.
  double reach() const { return reach_; }

  // The other columns that j can be turned into, by permutations under which the domain still meets
  // the branchings. A branch with x[j] >= k leaves only points where all of them are below k to the
  // other: this is orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).
  Indices twins_of(int j, const std::vector<BoundChange>& branchings, const Domain& domain,
                   Limiter& limiter) const;

 private:
  std::vector<Indices> permutations_;
  double reach_ = 0;
};

}  // namespace optimlab::linear
