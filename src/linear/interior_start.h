#pragma once

#include <optional>

#include "linear/interior/interior_run.h"
#include "linear/solve_lp.h"

namespace optimlab::linear {

// The interior-point method as a way to give a Simplex its basis.
class InteriorStart {
 public:
  // It takes over from the simplex method only if it promises to be `margin` times as quick.
  InteriorStart(const Model& model, Simplex& simplex, Limiter& limiter, double margin = 1)
      : model_(model), simplex_(simplex), limiter_(limiter), margin_(margin) {}

  // Returns false, and leaves the simplex alone, if the method fails. It does on any model that has
  // no optimum.
  bool load_basis(const LpOptions& options, Index& steps);

  // Runs the simplex method by `solve`, with `count` after each pivot. Gives up, and returns
  // nothing, once the pivots to come look dearer than load_basis(). It goes by counts of work
  // rather than by time, so that a run can be repeated.
  std::optional<LpEnd> try_simplex(const std::function<LpEnd()>& solve,
                                   const std::function<void()>& count);

 private:
  bool promises_to_be_quicker();
  void prepare();

  const Model& model_;
  Simplex& simplex_;
  Limiter& limiter_;
  double margin_;
  std::optional<QuadraticModel> same_model_;
  std::optional<InteriorRun> run_;
  bool ruled_out_ = false;
  double spent_ = 0;
  double recent_pivot_ = 0;
};

}  // namespace optimlab::linear
