#pragma once

#include <algorithm>
#include <cstdint>

#include "core/types.h"
#include "linear/model/sparse.h"

namespace optimlab::linear {

// Minimise offset + cost'x subject to row_lower <= Ax <= row_upper and lower <= x <= upper.
struct Model {
  SparseMatrix by_column;
  Numbers cost;
  Numbers lower;
  Numbers upper;
  Flags integer;
  Numbers row_lower;
  Numbers row_upper;
  double offset = 0;

  int rows() const { return size_of(row_lower); }
  int columns() const { return size_of(cost); }
  bool has_integers() const { return std::count(integer.begin(), integer.end(), 1) > 0; }
  bool has_reals() const { return std::count(integer.begin(), integer.end(), 0) > 0; }
  bool is_binary(int j) const { return integer[j] && lower[j] == 0 && upper[j] == 1; }

  // The entries of the column go into `by_column` separately.
  void add_variable(double its_cost, double its_lower, double its_upper, bool is_integer);
  // Appends the rows  line * x <= limit.
  void add_rows(const SparseMatrix& lines, const Numbers& limits);
  // With integers the last digits of a limit can decide, so it reaches to what it stands for.
  void widen_to_intended();
  void keep_rows(const Flags& kept);
  double objective(const Numbers& x) const;
  Numbers activities(const Numbers& x) const;
};

// Where a variable is. The first three are also the direction in which it can move.
enum class Place : std::int8_t { Upper = -1, Zero = 0, Lower = 1, Basic = 2 };

// The places of the columns, then of the rows' logical variables. A logical is minus its row's
// activity, so it is at Lower when the row is at its upper limit.
using Basis = std::vector<Place>;

// A cheap stream of numbers in [0, 1) that leaves R's own untouched and repeats from run to run.
class Jitter {
 public:
  double next() {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return static_cast<double>(state_ >> 11U) * 0x1p-53;
  }
  // A whole number from 0 to count - 1.
  int below(int count) { return static_cast<int>(next() * count); }

 private:
  std::uint64_t state_ = 1;
};

// The largest number of which all the values are whole multiples, or 0 if there is no plain one.
double common_divisor(const Numbers& values);

}  // namespace optimlab::linear
