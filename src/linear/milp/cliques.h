#pragma once

#include "linear/milp/cut_pool.h"
#include "linear/milp/probing.h"

namespace optimlab::linear {

// Sets of literals of which at most one is true. Literal 2j + 1 says that the binary variable j is
// 1, and 2j that it is 0.
class Cliques {
 public:
  // Those that the rows and the implications show.
  Cliques(const Model& model, const std::vector<Implication>& implications, Limiter& limiter);

  // Offers the larger cliques that x violates.
  void add_cuts(const Numbers& x, CutPool& pool);

  // Widens each row that is a clique as far as it can, and drops the rows which that covers. The
  // model is the one that the cliques were read from, and keeps its integer points.
  void merge_rows(Model& model);

 private:
  void read_row(const Model& model, int i, Line row, double sign);
  void keep_neighbours(int literal, Indices& candidates);
  Indices common_neighbours(const Indices& clique);
  void grow(Indices& clique, Indices& candidates, const Numbers& weights, double least_weight);
  void spend(Index work);

  Limiter& limiter_;
  SparseMatrix members_;     // of each clique
  SparseMatrix containing_;  // the cliques of each literal
  Indices row_of_;           // the row that says no more than the clique, or -1
  std::vector<Index> seen_;
  Index stamp_ = 0;
  Index work_ = 0;
  Index allowance_;
};

}  // namespace optimlab::linear
