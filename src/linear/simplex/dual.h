#pragma once

#include "linear/simplex/dual_ratio.h"

namespace optimlab::linear {

struct LpLimits {
  double cutoff = kInfinity;  // stop once the objective is proven to exceed this
  Index last_pivot = std::numeric_limits<Index>::max();
  bool perturb_at_once = true;  // or only when pivots stop making progress
  bool refactor_at_end = true;
};

// The dual simplex method with steepest-edge pricing. It may leave the costs perturbed or shifted.
class DualSimplex {
 public:
  explicit DualSimplex(Vertex& vertex);

  LpEnd solve(const LpLimits& limits);

  // A lower bound on the objective under the true costs, from the present basis.
  double proven_bound();

  // After Infeasible: weights for the rows, as Proofs::infeasible() takes them.
  Numbers certificate() const;

 private:
  enum class Step : std::uint8_t { Taken, Feasible, Infeasible, Stuck };

  LpEnd find_dual_feasible_basis(const LpLimits& limits);
  LpEnd iterate(const LpLimits& limits);
  Step step();
  void rebuild();
  void refresh();
  bool flip_to_feasibility(bool shift_others);
  void perturb(double share);
  void shift_cost(int j, double change);
  int choose_row();
  void note_violation(int row);
  bool row_proves_infeasibility(int row) const;
  Step reject(int row);
  void solve_column_and_edge(int entering);
  void flip_bounds();
  void update_weights(int row);

  Vertex& v_;
  DualRatioTest ratio_test_;
  SparseVector edge_;
  SparseVector flipped_;
  Numbers violation_;  // squared, and 0 within tolerance
  Indices violated_;
  int violated_count_ = 0;
  Flags listed_;
  Numbers true_reduced_;
  double objective_ = 0;
  double excess_ = 0;
  bool perturbed_ = false;
  bool rejected_any_ = false;
  int idle_steps_ = 0;
};

}  // namespace optimlab::linear
