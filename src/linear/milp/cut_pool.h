#pragma once

#include "linear/model/model.h"

namespace optimlab::linear {

// The cuts found so far, of which the deepest and most varied are taken for each point. One that
// has long cut off nothing is forgotten.
class CutPool {
 public:
  // Starts a round for the point x. Both last until select(), and the model has the root's bounds.
  void aim_at(const Model& model, const Numbers& x);

  // For the inequality  entries * x <= limit. False if it is too shallow, dense or badly scaled.
  bool offer(Entries& entries, double limit);

  // Ends the round.
  void select(Index most_nonzeros, SparseMatrix& rows, Numbers& limits, Limiter& limiter);

 private:
  struct Cut {
    double limit;
    double norm;
    int age = 0;  // in rounds since it was found or taken
    bool was_taken = false;
  };

  Entries violated() const;
  void forget_old();

  const Model* model_ = nullptr;
  const Numbers* x_ = nullptr;
  SparseMatrix rows_;
  std::vector<Cut> cuts_;
};

}  // namespace optimlab::linear
