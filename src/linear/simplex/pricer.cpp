#include "linear/simplex/pricer.h"

#include <cmath>
#include <numeric>

#include "linear/tolerances.h"

namespace optimlab::linear {

Pricer::Pricer(const SparseMatrix& by_column, int rows, Limiter& limiter)
    : by_column_(by_column),
      cells_(by_column.nonzeros()),
      start_(rows + 1),
      cell_of_source_(by_column.nonzeros()),
      active_(by_column.lines() + rows, true),
      sums_(by_column.lines()),
      touched_(by_column.lines() + 1),
      products_(by_column.lines() + rows + 1) {
  for (const Entry& entry : by_column.entries) ++start_[entry.index + 1];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  active_end_ = start_;
  for (int j = 0; j < by_column.lines(); ++j) {
    limiter.tick(by_column[j].size());
    for (int k = by_column.start[j]; k < by_column.start[j + 1]; ++k) {
      const auto [i, value] = by_column.entries[k];
      cell_of_source_[k] = active_end_[i]++;
      cells_[cell_of_source_[k]] = {j, k, value};
    }
  }
}

void Pricer::toggle(int variable) {
  const bool joins = !active_[variable];
  active_[variable] = joins;
  if (variable >= by_column_.lines()) return;
  for (int k = by_column_.start[variable]; k < by_column_.start[variable + 1]; ++k) {
    int& end = active_end_[by_column_.entries[k].index];
    const int border = joins ? end++ : --end;
    const int own = cell_of_source_[k];
    cell_of_source_[cells_[border].source] = own;
    cell_of_source_[k] = border;
    std::swap(cells_[own], cells_[border]);
  }
}

// The loops write first and count afterwards, since their branches would be unpredictable.
Line Pricer::multiply(const SparseVector& row) {
  const int columns = by_column_.lines();
  Entry* out = products_.data();
  double* sums = sums_.data();
  int work = 0;
  for (const int i : row) {
    work += active_end_[i] - start_[i];
    *out = {columns + i, row.value[i]};
    out += active_[columns + i];
  }
  const auto collect = [&](int j) {
    *out = {j, sums[j]};
    out += std::abs(sums[j]) > tol::kDroppedEntry;
    sums[j] = 0;
  };
  const auto each_cell = [&](const auto& use) {
    for (const int i : row) {
      const double multiple = row.value[i];
      const Cell* end = cells_.data() + active_end_[i];
      for (const Cell* cell = cells_.data() + start_[i]; cell != end; ++cell) {
        use(cell->column);
        sums[cell->column] += multiple * cell->value;
      }
    }
  };
  if (work < columns) {
    int* touched = touched_.data();
    each_cell([&](int j) {
      *touched = j;
      touched += sums[j] == 0;
    });
    std::for_each(touched_.data(), touched, collect);
  } else {
    each_cell([](int) {});
    for (int j = 0; j < columns; ++j) collect(j);
  }
  return {products_.data(), out};
}

}  // namespace optimlab::linear
