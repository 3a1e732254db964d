#pragma once

#include <memory>
#include <optional>

#include "linear/milp/domain.h"
#include "linear/simplex/simplex.h"

namespace optimlab::linear {

// A basis that can be loaded after cuts have come and gone, and in another thread.
struct PackedBasis {
  std::vector<std::uint8_t> places;  // four to the byte
  std::shared_ptr<const Numbers> cut_keys;
};

// The linear program at a node: the model, its cuts, and the domain's bounds on the integers.
class Relaxation {
 public:
  // `pivots` counts those of all relaxations together. The last `cuts` rows are cuts.
  Relaxation(Model model, Limiter& limiter, Index& pivots, int cuts = 0);

  const Model& model() const { return model_; }
  int first_cut() const { return first_cut_; }
  // The nonzeros of the cuts, for each of the others.
  double cut_burden() const;
  const Indices& integers() const { return integers_; }
  Simplex& simplex() { return *simplex_; }
  Index pivots() const { return own_pivots_; }

  // After Optimal, x(), objective() and fractional() describe the solution.
  LpEnd solve(const Domain& domain, double cutoff, Index most_pivots = 1000000000);
  const Numbers& x() const { return x_; }
  double objective() const { return objective_; }
  const Indices& fractional() const { return fractional_; }

  // After Infeasible or CutOff: a sum of the rows, and of the objective if that was cut off, as an
  // inequality  row * x <= limit  on the integers alone. False if there is none.
  bool get_proof(LpEnd end, double cutoff, Entries& row, double& limit);

  struct Snapshot {
    VertexState state;
    Numbers lower;
    Numbers upper;
    Numbers x;
    Indices fractional;
    double objective = 0;
  };
  void save(Snapshot& snapshot) const;
  void restore(const Snapshot& snapshot);

  PackedBasis packed_basis() const;
  void load(const PackedBasis& packed);

  // Drops the slack cuts that were seldom tight for `patience` calls in a row, and adds the new
  // ones.
  void renew_cuts(const SparseMatrix& rows, const Numbers& limits, int patience);
  void drop_all_cuts(Basis basis);

 private:
  void rebuild(const Basis& basis);
  void hash_cuts();
  void count_pivot();
  LpEnd solve_cold(LpLimits limits);
  void read_solution();

  Model model_;  // with the bounds that the simplex has now
  int first_cut_;
  Limiter& limiter_;
  Index& all_pivots_;
  Index own_pivots_ = 0;
  Indices integers_;
  Indices idle_rounds_;
  Indices times_tight_;                      // of each cut, since the cuts last changed
  int solutions_ = 0;                        // likewise
  std::shared_ptr<const Numbers> cut_keys_;  // hashes of their entries
  Basis basis_;
  Scaling scaling_;
  std::optional<Simplex> simplex_;
  bool cold_ = true;
  Numbers x_;
  double objective_ = -kInfinity;
  Indices fractional_;
};

}  // namespace optimlab::linear
