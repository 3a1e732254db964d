#pragma once

#include <vector>

#include "core/limiter.h"

namespace optimlab {

// The places of a symmetric matrix's entries. One off the diagonal is given once, in either
// triangle, and stands for its mirror image too. The values of a place given twice add up.
struct SymmetricPattern {
  int size = 0;
  std::vector<int> rows;
  std::vector<int> columns;
  // Rows to be eliminated before all others, if any. No entry may join two of them.
  std::vector<int> leading;

  void add(int row, int column) {
    rows.push_back(row);
    columns.push_back(column);
  }
  Index entries() const { return static_cast<Index>(rows.size()); }
};

// Consecutive columns of a factor, stored as one dense block. Its first rows are those columns.
struct Panel {
  int first_column;
  int width;
  int height;
  int first_row;    // in FactorStructure::rows
  int first_value;  // in the factor's storage
};

// Where the entries of a Cholesky factor are, in a fill-reducing order of elimination.
struct FactorStructure {
  // Wider panels would not stay in the cache.
  static constexpr int kWidestPanel = 128;

  std::vector<int> order;  // the rows of the matrix, as they are eliminated
  std::vector<Panel> panels;
  std::vector<int> panel_of;
  std::vector<int> rows;
  std::vector<int> entry_slots;  // where each entry of the pattern is stored
  // The first panels are single columns with a few entries, and these are the slots they update.
  int thin_columns = 0;
  std::vector<int> thin_slots;
  double operations = 0;

  Index storage() const {
    if (panels.empty()) return 0;
    return panels.back().first_value + Index{panels.back().width} * panels.back().height;
  }
  const int* rows_of(const Panel& panel) const { return rows.data() + panel.first_row; }
};

// Throws a Halt, with the status Stalled, if the factor would not fit in memory.
FactorStructure analyse_pattern(const SymmetricPattern& pattern, Limiter& limiter);

}  // namespace optimlab
