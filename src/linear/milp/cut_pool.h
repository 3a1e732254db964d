#pragma once

#include "linear/model/model.h"

namespace optimlab::linear {

// The cuts found for one point, of which the deepest and most varied are taken.
class CutPool {
 public:
  CutPool(const Model& model, const Numbers& x) : model_(model), x_(x) {}

  // For the inequality  entries * x <= limit. False if it is too shallow, dense or badly scaled.
  bool offer(Entries& entries, double limit);

  void select(int most_cuts, Index most_nonzeros, SparseMatrix& rows, Numbers& limits) const;

 private:
  const Model& model_;
  const Numbers& x_;
  SparseMatrix rows_;
  Numbers limits_;
  Numbers norms_;
  Numbers merits_;
};

}  // namespace optimlab::linear
