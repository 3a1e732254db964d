#pragma once

#include <optional>

#include "core/sparse_ldl.h"
#include "local/interior/local_model.h"

namespace optimlab::interior {

// Newton's equations [H + D, J'; J, -E] for diagonal D and E. Each link adds a variable and the
// equation that defines it, which the caller does not see.
class KktSystem {
 public:
  struct Solution {
    Vector x;
    Vector rows;
  };

  explicit KktSystem(const SparseProblem& problem) : problem_(problem) {}

  // `unit` is the size of a typical change in f when one variable moves by its size.
  void load(const LocalModel& model, const sparse::Rows& hessian, double unit);

  // True if H + D is positive definite along the constraints, as far as rounding lets one tell.
  bool factorize(const Vector& barrier_diagonal, const Vector& dual_regularisation);

  Solution solve(const Vector& for_x, const Vector& for_rows);

 private:
  template <class Visit>
  void each_entry(const LocalModel& model, const sparse::Rows& hessian, const Visit& visit) const;
  void analyse(const LocalModel& model);
  void equilibrate(const Vector& diagonal);

  const SparseProblem& problem_;
  std::shared_ptr<Unrolling> analysed_;
  SymmetricPattern pattern_;  // off the diagonal
  std::optional<SparseLdl> factor_;
  Index columns_ = 0;
  Vector values_;
  Vector second_derivatives_;  // the diagonal of H
  Vector natural_scale_;
  Vector scale_;
};

}  // namespace optimlab::interior
