#pragma once

#include "core/limiter.h"
#include "linear/simplex/factor.h"

namespace optimlab::linear {

// Sparse Gaussian elimination: first the triangular parts, then Markowitz's rule on the kernel.
class Factorizer {
 public:
  // In a list of basic variables, a place that any logical may take.
  static constexpr int kVacant = -1;

  explicit Factorizer(const SparseMatrix& matrix) : matrix_(matrix) {}

  // Reorders `basic` so that entry i is the variable pivoted on row i. Variable matrix.lines() + i
  // is the unit column of row i. Returns the dependent variables, which unit columns have replaced.
  const Indices& factorize(Indices& basic, Factor& factor, Limiter& limiter);

  // Gives up some sparsity for stability, from now on.
  void be_stricter() { threshold_ = std::min(0.9, 2 * threshold_); }

 private:
  struct Pivot {
    int row = -1;
    int column = -1;
  };

  bool is_done(int row) const { return factor_->lower_order_.position[row] >= 0; }
  void take_unit_columns(const Indices& basic);
  void take_singletons();
  void take_singleton(int row, int column);
  void load_kernel();
  int active_length(int column) const { return columns_.length(column) - finished_[column]; }
  PooledLists<Entry>::View active(int column);
  double smallest_allowed(int column);
  Pivot choose_pivot();
  void eliminate(Pivot pivot);
  void update_column(int column, int pivot_row);

  const SparseMatrix& matrix_;
  Factor* factor_ = nullptr;
  double threshold_ = 0.1;
  double work_ = 0;
  Indices variables_;  // the basic structural ones; a "column" here is a position in this list
  Indices owner_;      // the variable pivoted on each row
  Indices dependent_;
  Indices column_count_;  // -1 once pivoted
  Indices row_count_;
  Indices single_columns_;
  Indices single_rows_;
  PooledLists<int> rows_;
  PooledLists<Entry> columns_;  // each begins with its entries in rows already pivoted
  Indices finished_;            // how many those are
  Numbers largest_;             // negative when not known
  CountBuckets column_buckets_;
  CountBuckets row_buckets_;
  Entries multipliers_;
  Numbers dense_multipliers_;
  Indices visit_;
  int visits_ = 0;
  Indices pivot_row_;
};

}  // namespace optimlab::linear
