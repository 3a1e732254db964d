#pragma once

#include <functional>
#include <vector>

#include "core/limiter.h"

namespace optimlab {

// The Hungarian method: gives one row after another a column of its own, at the least total cost.
// A row's price and a column's never add up to more than the cost of their pair, and add up to
// just that if the pair is chosen. A free column has the price 0, and no column a higher one.
class Assignment {
 public:
  static constexpr int kFree = -1;

  // The columns that a row may take. Those of infinite cost it may not.
  struct Options {
    const int* columns;
    const double* costs;
    int count;
  };

  // A row, and the place among its options of the one that it takes.
  struct Choice {
    int row;
    int option;
  };

  // What `options_of` returns need last only until its next call.
  Assignment(int rows, int columns, std::function<Options(int row)> options_of, Limiter& limiter);

  // Adds a row along the cheapest path of reassignments. Returns the new choices, from that row to
  // the one that takes a free column, or none if there is no such path.
  const std::vector<Choice>& add(int row);

  int column_of(int row) const { return column_of_[row]; }
  int row_of(int column) const { return row_of_[column]; }
  double row_price(int row) const { return row_prices_[row]; }
  double column_price(int column) const { return column_prices_[column]; }
  Index options_seen() const { return options_seen_; }

 private:
  void scan(int row, const Options& options, double distance);
  int settle_nearest();
  void reassign(int row);

  std::function<Options(int)> options_of_;
  Limiter& limiter_;
  std::vector<int> column_of_;
  std::vector<int> row_of_;
  std::vector<double> row_prices_;
  std::vector<double> column_prices_;
  Index options_seen_ = 0;

  // Of one search, by column. A settled column has the distance -Inf.
  std::vector<double> distances_;
  std::vector<Choice> reached_by_;
  std::vector<int> reached_;
  bool dense_ = false;  // so that looking through `open_` beats keeping a heap
  std::vector<int> open_;
  std::vector<std::pair<double, int>> heap_;
  std::vector<std::pair<double, int>> settled_;
  int goal_ = kFree;  // the nearest free column so far
  double goal_distance_ = 0;
  std::vector<Choice> path_;
};

}  // namespace optimlab
