#include "linear/simplex/factorizer.h"

#include <cmath>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kLinesToSearch = 4;

}  // namespace

const Indices& Factorizer::factorize(Indices& basic, Factor& factor, Limiter& limiter) {
  const int rows = size_of(basic);
  factor_ = &factor;
  factor.start(rows);
  work_ = 0;
  take_unit_columns(basic);
  take_singletons();
  if (size_of(factor.lower_order_.rows) < rows) load_kernel();
  while (size_of(factor.lower_order_.rows) < rows) {
    const Pivot pivot = choose_pivot();
    if (pivot.row < 0) break;
    const double before = work_;
    eliminate(pivot);
    limiter.tick(static_cast<Index>(work_ - before));
  }
  dependent_.clear();
  for (int column = 0; column < size_of(variables_); ++column) {
    if (column_count_[column] >= 0) dependent_.push_back(variables_[column]);
  }
  for (int row = 0; row < rows && size_of(factor.lower_order_.rows) < rows; ++row) {
    if (is_done(row)) continue;
    factor.add_pivot(row, 1);
    owner_[row] = matrix_.lines() + row;
  }
  factor.finish(work_);
  basic = owner_;
  return dependent_;
}

void Factorizer::take_unit_columns(const Indices& basic) {
  owner_.resize(basic.size());
  variables_.clear();
  for (const int variable : basic) {
    const int row = variable - matrix_.lines();
    if (variable == kVacant) continue;
    if (row < 0) {
      variables_.push_back(variable);
    } else {
      factor_->add_pivot(row, 1);
      owner_[row] = variable;
    }
  }
}

void Factorizer::take_singletons() {
  const int rows = size_of(owner_);
  const int columns = size_of(variables_);
  row_count_.assign(rows, 0);
  column_count_.assign(columns, 0);
  single_columns_.clear();
  single_rows_.clear();
  for (const int variable : variables_) {
    for (const Entry& entry : matrix_[variable]) ++row_count_[entry.index];
  }
  rows_.reset(rows);
  for (int row = 0; row < rows; ++row) {
    if (is_done(row)) continue;
    rows_.open(row, row_count_[row] + 2);
    if (row_count_[row] == 1) single_rows_.push_back(row);
  }
  for (int column = 0; column < columns; ++column) {
    for (const Entry& entry : matrix_[variables_[column]]) {
      if (is_done(entry.index)) continue;
      rows_.put(entry.index, column);
      ++column_count_[column];
    }
    if (column_count_[column] == 1) single_columns_.push_back(column);
  }
  for (int k = 0; k < size_of(single_columns_); ++k) {
    const int column = single_columns_[k];
    if (column_count_[column] != 1) continue;
    const Entry* entry = matrix_[variables_[column]].begin();
    while (is_done(entry->index)) ++entry;
    take_singleton(entry->index, column);
  }
  for (int k = 0; k < size_of(single_rows_); ++k) {
    const int row = single_rows_[k];
    if (is_done(row) || row_count_[row] != 1) continue;
    const int* column = rows_[row].begin();
    while (column_count_[*column] < 0) ++column;
    take_singleton(row, *column);
  }
}

// Eliminating a singleton changes no other entry, so its factors come straight from the matrix.
void Factorizer::take_singleton(int row, int column) {
  const Line line = matrix_[variables_[column]];
  const Entry* pivot = line.begin();
  while (pivot->index != row) ++pivot;
  if (std::abs(pivot->value) < tol::kSingularPivot) return;
  factor_->lower_columns_.open(row, column_count_[column] - 1);
  factor_->upper_columns_.open(row, line.size() - column_count_[column]);
  for (const auto [i, value] : line) {
    if (is_done(i)) {
      factor_->upper_columns_.put(row, {i, value});
    } else if (i != row) {
      factor_->lower_columns_.put(row, {i, value / pivot->value});
      if (--row_count_[i] == 1) single_rows_.push_back(i);
    }
  }
  column_count_[column] = -1;
  for (const int other : rows_[row]) {
    if (column_count_[other] > 0 && --column_count_[other] == 1) single_columns_.push_back(other);
  }
  factor_->add_pivot(row, pivot->value);
  owner_[row] = variables_[column];
}

void Factorizer::load_kernel() {
  const int rows = size_of(owner_);
  const int columns = size_of(variables_);
  columns_.reset(columns);
  finished_.resize(columns);
  largest_.assign(columns, -1);
  column_buckets_.reset(columns, rows);
  row_buckets_.reset(rows, rows);
  dense_multipliers_.assign(rows, 0);
  visit_.assign(rows, 0);
  visits_ = 0;
  for (int row = 0; row < rows; ++row) rows_.clear(row);
  for (int column = 0; column < columns; ++column) {
    if (column_count_[column] < 0) continue;
    const Line line = matrix_[variables_[column]];
    columns_.open(column, line.size() + 4);
    for (const Entry& entry : line) {
      if (is_done(entry.index)) columns_.put(column, entry);
    }
    finished_[column] = columns_.length(column);
    for (const Entry& entry : line) {
      if (is_done(entry.index)) continue;
      columns_.put(column, entry);
      rows_.put(entry.index, column);
    }
    column_buckets_.insert(column, active_length(column));
  }
  for (int row = 0; row < rows; ++row) {
    if (!is_done(row)) row_buckets_.insert(row, rows_.length(row));
  }
}

PooledLists<Entry>::View Factorizer::active(int column) {
  const auto all = columns_[column];
  return {all.first + finished_[column], all.last};
}

double Factorizer::smallest_allowed(int column) {
  if (largest_[column] < 0) {
    double largest = 0;
    for (const Entry& entry : active(column)) largest = std::max(largest, std::abs(entry.value));
    largest_[column] = largest;
  }
  return std::max(threshold_ * largest_[column], tol::kSingularPivot);
}

Factorizer::Pivot Factorizer::choose_pivot() {
  Pivot best;
  double least_fill = kInfinity;
  int searched = 0;
  const int left = size_of(owner_) - size_of(factor_->lower_order_.rows);
  for (int count = 1; count <= left; ++count) {
    const double others = count - 1;
    const auto good_enough = [&] {
      return best.row >= 0 && (++searched >= kLinesToSearch || least_fill <= others * others);
    };
    for (int column = column_buckets_.first(count); column >= 0;
         column = column_buckets_.next(column)) {
      const double allowed = smallest_allowed(column);
      for (const auto [row, value] : active(column)) {
        const double fill = others * (rows_.length(row) - 1);
        if (fill < least_fill && std::abs(value) >= allowed) {
          least_fill = fill;
          best = {row, column};
        }
      }
      if (good_enough()) return best;
    }
    for (int row = row_buckets_.first(count); row >= 0; row = row_buckets_.next(row)) {
      for (const int column : rows_[row]) {
        const double fill = others * (active_length(column) - 1);
        if (fill < least_fill &&
            std::abs(find_entry(active(column).begin(), row)->value) >= smallest_allowed(column)) {
          least_fill = fill;
          best = {row, column};
        }
      }
      if (good_enough()) return best;
    }
  }
  return best;
}

void Factorizer::eliminate(Pivot pivot) {
  const double pivot_value = find_entry(active(pivot.column).begin(), pivot.row)->value;
  column_buckets_.remove(pivot.column);
  column_count_[pivot.column] = -1;
  multipliers_.clear();
  factor_->lower_columns_.open(pivot.row, active_length(pivot.column) - 1);
  for (const auto [row, value] : active(pivot.column)) {
    row_buckets_.remove(row);
    rows_.erase(row, std::find(rows_[row].begin(), rows_[row].end(), pivot.column));
    if (row == pivot.row) continue;
    multipliers_.push_back({row, value / pivot_value});
    dense_multipliers_[row] = value / pivot_value;
    if (std::abs(value) > tol::kEliminated)
      factor_->lower_columns_.put(pivot.row, multipliers_.back());
  }
  factor_->upper_columns_.open(pivot.row, finished_[pivot.column]);
  for (int k = 0; k < finished_[pivot.column]; ++k) {
    const Entry entry = columns_[pivot.column].first[k];
    if (std::abs(entry.value) > tol::kEliminated) factor_->upper_columns_.put(pivot.row, entry);
  }
  pivot_row_.assign(rows_[pivot.row].begin(), rows_[pivot.row].end());
  for (const int column : pivot_row_) update_column(column, pivot.row);
  for (const Entry& entry : multipliers_) {
    dense_multipliers_[entry.index] = 0;
    row_buckets_.insert(entry.index, rows_.length(entry.index));
  }
  factor_->add_pivot(pivot.row, pivot_value);
  owner_[pivot.row] = variables_[pivot.column];
  work_ += 200;
}

void Factorizer::update_column(int column, int pivot_row) {
  column_buckets_.remove(column);
  Entry* first = active(column).begin();
  std::swap(*first, *find_entry(first, pivot_row));
  const double multiple = first->value;
  ++finished_[column];
  largest_[column] = -1;
  if (!multipliers_.empty() && std::abs(multiple) > tol::kEliminated) {
    const int visit = ++visits_;
    for (Entry& entry : active(column)) {
      entry.value -= multiple * dense_multipliers_[entry.index];
      visit_[entry.index] = visit;
    }
    for (const auto [row, multiplier] : multipliers_) {
      if (visit_[row] == visit) continue;
      columns_.push(column, {row, -multiple * multiplier});
      rows_.push(row, column);
    }
  }
  work_ += 30 + 3 * active_length(column);
  column_buckets_.insert(column, active_length(column));
}

}  // namespace optimlab::linear
