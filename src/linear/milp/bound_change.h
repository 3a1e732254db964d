#pragma once

#include <cmath>

namespace optimlab::linear {

inline double fractionality(double value) { return std::abs(value - std::floor(value + 0.5)); }

// The statement x[column] <= value, or >= value.
struct BoundChange {
  int column;
  bool is_upper;
  double value;

  // For an integer variable.
  BoundChange opposite() const { return {column, !is_upper, is_upper ? value + 1 : value - 1}; }
  // Its place in a table with two entries for each column.
  int slot() const { return 2 * column + static_cast<int>(is_upper); }
  bool follows_from(double bound) const { return is_upper ? bound <= value : bound >= value; }
};

}  // namespace optimlab::linear
