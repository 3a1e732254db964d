#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/limiter.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

using Numbers = std::vector<double>;
using Indices = std::vector<int>;
using Flags = std::vector<unsigned char>;

template <class Container>
int size_of(const Container& container) {
  return static_cast<int>(container.size());
}

struct Entry {
  int index;
  double value;
};

using Entries = std::vector<Entry>;

// A view of consecutive entries.
struct Line {
  const Entry* first;
  const Entry* last;

  const Entry* begin() const { return first; }
  const Entry* end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
};

inline Line line_of(const Entries& entries) {
  return {entries.data(), entries.data() + entries.size()};
}

inline double dot(Line line, const Numbers& dense) {
  double sum = 0;
  for (const auto [i, value] : line) sum += value * dense[i];
  return sum;
}

// A matrix stored line after line. The lines are its columns or its rows, as the owner says.
struct SparseMatrix {
  Indices start{0};
  Entries entries;

  int lines() const { return size_of(start) - 1; }
  int nonzeros() const { return size_of(entries); }
  Line operator[](int line) const {
    return {entries.data() + start[line], entries.data() + start[line + 1]};
  }

  void add(int index, double value) { entries.push_back({index, value}); }
  void close_line() { start.push_back(nonzeros()); }
  void add_line(Line line) {
    entries.insert(entries.end(), line.begin(), line.end());
    close_line();
  }
  void clear() {
    start.resize(1);
    entries.clear();
  }

  SparseMatrix transposed(int line_length, Limiter* limiter = nullptr) const;
};

// Dense values, with a list of where they may be other than zero.
struct SparseVector {
  Numbers value;
  Indices index;
  int count = 0;
  double usual_density = 0;  // of the recent solves into this vector

  // There is one spare slot, for loops that write before they know whether to keep.
  explicit SparseVector(int size = 0) : value(size + 1), index(size + 1) {}

  int size() const { return size_of(value) - 1; }

  void clear() {
    if (4 * count > size()) {
      std::fill(value.begin(), value.end(), 0.0);
    } else {
      for (int k = 0; k < count; ++k) value[index[k]] = 0;
    }
    count = 0;
  }

  void add(int i, double amount) {
    const double sum = value[i] + amount;
    index[count] = i;
    count += value[i] == 0;
    value[i] = sum == 0 ? tol::kListedZero : sum;
  }

  // Lists the values afresh, and clears those that are no larger than `negligible`.
  void list_above(double negligible) {
    int found = 0;
    for (int i = 0, end = size(); i < end; ++i) {
      const int kept = std::abs(value[i]) > negligible;
      value[i] *= kept;
      index[found] = i;
      found += kept;
    }
    count = found;
  }

  const int* begin() const { return index.data(); }
  const int* end() const { return index.data() + count; }
};

}  // namespace optimlab::linear
