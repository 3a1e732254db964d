#pragma once

#include <optional>

#include "linear/interior/interior_run.h"
#include "linear/solve_lp.h"

namespace optimlab::linear {

// The interior-point method as a way to give a Simplex its basis.
class InteriorStart {
 public:
  InteriorStart(const Model& model, Simplex& simplex, Limiter& limiter)
      : model_(model), simplex_(simplex), limiter_(limiter) {}

  // Returns false, and leaves the simplex alone, if the method fails. It does on any model that has
  // no optimum.
  bool load_basis(const LpOptions& options, Index& steps);

  // To be called after each pivot: whether the pivots to come look dearer than load_basis(). It
  // goes by counts of work rather than by time, so that a run can be repeated.
  bool promises_to_be_quicker();

 private:
  void prepare();

  const Model& model_;
  Simplex& simplex_;
  Limiter& limiter_;
  std::optional<QuadraticModel> same_model_;
  std::optional<InteriorRun> run_;
  bool ruled_out_ = false;
  double spent_ = 0;
  double recent_pivot_ = 0;
};

}  // namespace optimlab::linear
