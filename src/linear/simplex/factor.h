#pragma once

#include <cstdint>

#include "core/types.h"
#include "linear/simplex/lists.h"

namespace optimlab::linear {

// The LU factors of a basis, with Forrest-Tomlin updates. The variable that was pivoted on row i
// is the i-th basic one, so every vector is indexed by row and none is ever permuted.
class Factor {
 public:
  // Solves Bx = v, or B'x = v, in place. `for_update` keeps what update() needs: the entering
  // column must be solved that way, and so must the leaving row's unit vector.
  void solve(SparseVector& v, bool for_update = false);
  void solve_transposed(SparseVector& v, bool for_update = false);

  // As solve(entering, true) and solve(other), but dense vectors share one pass over the factors.
  void solve_both(SparseVector& entering, SparseVector& other);

  // Replaces the basic column of `row`. `pivot` is the solved entering column's value there.
  void update(int row, double pivot);

  int updates() const { return size_of(eta_rows_); }
  int nonzeros() const { return nonzeros_; }

  // Whether the updates have slowed the solves by more than it costs to factorise again.
  bool is_worn(double other_work) const;

 private:
  friend class Factorizer;

  // The rows in pivot order, and the inverse map.
  struct Order {
    Indices rows;
    Indices position;
  };

  struct alignas(16) Pair {
    double first;
    double second;
  };

  void start(int rows);
  void add_pivot(int row, double value);
  void finish(double work);
  void transpose(PooledLists<Entry>& from, PooledLists<Entry>& to, int spare, Indices& nonempty);

  bool is_sparse(const SparseVector& v) const;
  template <bool kBackward, bool kDivide>
  void sparse_pass(PooledLists<Entry>& lists, const Order& order, SparseVector& v);
  template <bool kBackward>
  void dense_upper_pass(PooledLists<Entry>& lists, SparseVector& v);

  int rows_ = 0;
  PooledLists<Entry> lower_columns_;
  PooledLists<Entry> lower_rows_;
  PooledLists<Entry> upper_columns_;
  PooledLists<Entry> upper_rows_;
  Numbers inverse_pivot_;
  Order lower_order_;
  Order upper_order_;  // a row that an update has moved to the end leaves `rows_` in its place
  Indices nonempty_lower_columns_;
  Indices nonempty_lower_rows_;
  SparseMatrix etas_;
  Indices eta_rows_;
  Entries spike_;
  Entries eliminated_row_;
  std::vector<std::uint64_t> pending_;
  Indices counts_;
  std::vector<Pair> pairs_;
  int nonzeros_ = 0;
  int fresh_nonzeros_ = 0;
  double build_work_ = 0;
  double wear_ = 0;
};

}  // namespace optimlab::linear
