#pragma once

#include "linear/milp/cut_pool.h"
#include "linear/milp/knapsack_cuts.h"
#include "linear/milp/probing.h"
#include "linear/simplex/simplex.h"

namespace optimlab::linear {

// Finds cuts for the point x. All but the implied bounds come from a weighted sum of the equations
// row * x - activity = 0, in which variable n + i is the activity of row i.
class Separator {
 public:
  // The rows from `first_cut` on are earlier cuts.
  Separator(const Model& model, int first_cut, const Numbers& x, CutPool& pool, Limiter& limiter);

  void add_gomory_cuts(Simplex& simplex);
  // Rounding and cover cuts from single rows, and from short chains that cancel real variables.
  void add_row_cuts(Jitter& jitter);
  // Goes first, since the other cuts use these bounds too.
  void add_implied_bounds(const std::vector<Implication>& implications);

 private:
  // The bound  terms * x + constant  on a real variable, whose terms are all integers.
  struct VariableBound {
    int terms = -1;  // a line of `bound_terms_`
    double constant = 0;
    double steepness = 0;
    double distance = kInfinity;
  };
  struct Variable {
    Interval bounds;
    double value;
    bool integer;
    VariableBound below;
    VariableBound above;
  };

  void describe_row(int i);
  void read_variable_bound(int i);
  void note_variable_bound(int j, bool is_upper, const Entries& terms, double constant);
  double distance_to_bounds(int j) const;
  void add_row(int i, double weight);
  bool extend_chain(Indices& chain, bool seeks_integers, Jitter& jitter);
  bool cut_from_sum();
  bool to_knapsack(double sign, bool with_variable_bounds);
  bool add_real_term(int j, double weight, bool with_variable_bounds);
  bool offer(const MixedKnapsack& cut);

  const Model& model_;
  const int columns_;
  const int first_cut_;
  const SparseMatrix by_row_;
  CutPool& pool_;
  Limiter& limiter_;
  std::vector<Variable> variables_;
  SparseMatrix bound_terms_;
  Flags has_fractional_;  // by row
  Numbers row_unit_;      // in which the activity is measured
  SparseVector sum_;
  SparseVector work_;
  Flags uses_variable_bound_;
  MixedKnapsack knapsack_;
  MixedKnapsack trial_;
  Entries entries_;
  Index effort_ = 0;
};

}  // namespace optimlab::linear
