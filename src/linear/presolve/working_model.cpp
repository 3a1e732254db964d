#include "linear/presolve/working_model.h"

#include <utility>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

double sum_or_zero(double a, double b) {
  return std::abs(a + b) <= tol::kCancelled * std::abs(a) ? 0 : a + b;
}

}  // namespace

WorkingModel::WorkingModel(Model model, Limiter& limiter)
    : Model(std::move(model)),
      row_first_(rows(), -1),
      column_first_(columns(), -1),
      row_length_(rows()),
      column_length_(columns()),
      row_changed_(rows(), true),
      column_changed_(columns(), true),
      activities_(rows()),
      activity_known_(rows()),
      cell_in_column_(columns(), -1) {
  cells_.reserve(by_column.entries.size() * 3 / 2);
  for (int j = columns() - 1; j >= 0; --j) {
    limiter.tick(by_column[j].size());
    for (int k = by_column.start[j + 1] - 1; k >= by_column.start[j]; --k) {
      insert(by_column.entries[k].index, j, by_column.entries[k].value);
    }
  }
  by_column = {};
}

void WorkingModel::insert(int i, int j, double value) {
  const int position = size_of(cells_);
  cells_.push_back({i, j, value, -1, row_first_[i], -1, column_first_[j]});
  if (row_first_[i] >= 0) cells_[row_first_[i]].left = position;
  if (column_first_[j] >= 0) cells_[column_first_[j]].up = position;
  row_first_[i] = column_first_[j] = position;
  ++row_length_[i];
  ++column_length_[j];
}

void WorkingModel::erase(int position) {
  const Cell& cell = cells_[position];
  (cell.left < 0 ? row_first_[cell.row] : cells_[cell.left].right) = cell.right;
  (cell.up < 0 ? column_first_[cell.column] : cells_[cell.up].down) = cell.down;
  if (cell.right >= 0) cells_[cell.right].left = cell.left;
  if (cell.down >= 0) cells_[cell.down].up = cell.up;
  --row_length_[cell.row];
  --column_length_[cell.column];
  touch_row(cell.row);
  mark_column(cell.column);
}

void WorkingModel::touch_row(int i) {
  row_changed_[i] = true;
  activity_known_[i] = false;
}

void WorkingModel::get_row(int i, Entries& entries) const {
  entries.resize(row_length_[i]);
  Entry* out = entries.data();
  for (int k = row_first_[i]; k >= 0; k = cells_[k].right)
    *out++ = {cells_[k].column, cells_[k].value};
  work_ += row_length_[i];
}

void WorkingModel::get_column(int j, Entries& entries) const {
  entries.resize(column_length_[j]);
  Entry* out = entries.data();
  for (int k = column_first_[j]; k >= 0; k = cells_[k].down)
    *out++ = {cells_[k].row, cells_[k].value};
  work_ += column_length_[j];
}

const Activity& WorkingModel::activity(int i) {
  if (!activity_known_[i]) {
    Activity activity;
    for (int k = row_first_[i]; k >= 0; k = cells_[k].right) {
      activity.add(cells_[k].value, lower[cells_[k].column], upper[cells_[k].column]);
    }
    activities_[i] = activity;
    activity_known_[i] = true;
    work_ += row_length_[i];
  }
  return activities_[i];
}

void WorkingModel::set_bounds(int j, double new_lower, double new_upper) {
  if (new_lower == lower[j] && new_upper == upper[j]) return;
  lower[j] = new_lower;
  upper[j] = new_upper;
  for (int k = column_first_[j]; k >= 0; k = cells_[k].down) touch_row(cells_[k].row);
  mark_column(j);
  work_ += column_length_[j];
  ++changes_;
}

void WorkingModel::set_limits(int i, double new_lower, double new_upper) {
  if (new_lower == row_lower[i] && new_upper == row_upper[i]) return;
  row_lower[i] = new_lower;
  row_upper[i] = new_upper;
  row_changed_[i] = true;
  ++changes_;
}

void WorkingModel::shift_limits(int i, double amount) {
  const auto shifted = [&](double limit) {
    return std::isinf(limit) ? limit : sum_or_zero(limit, amount);
  };
  set_limits(i, shifted(row_lower[i]), shifted(row_upper[i]));
}

void WorkingModel::add_cost(int j, double amount) {
  cost[j] = sum_or_zero(cost[j], amount);
  mark_column(j);
}

void WorkingModel::add_to_row(int i, const Entries& entries, double multiple) {
  // The cell is found by whichever of its row and its column is shorter to walk.
  Index by_columns = 0;
  for (const Entry& entry : entries) by_columns += column_length_[entry.index];
  const bool scatter = row_length_[i] < by_columns;
  work_ += std::min<Index>(by_columns, row_length_[i]);
  for (int k = row_first_[i]; scatter && k >= 0; k = cells_[k].right)
    cell_in_column_[cells_[k].column] = k;
  for (const auto [j, value] : entries) {
    int position = scatter ? std::exchange(cell_in_column_[j], -1) : column_first_[j];
    while (position >= 0 && cells_[position].row != i) position = cells_[position].down;
    if (position < 0) {
      insert(i, j, multiple * value);
    } else {
      cells_[position].value = sum_or_zero(cells_[position].value, multiple * value);
      if (cells_[position].value == 0) erase(position);
    }
  }
  for (int k = row_first_[i]; scatter && k >= 0; k = cells_[k].right)
    cell_in_column_[cells_[k].column] = -1;
  touch_row(i);
  ++changes_;
}

void WorkingModel::remove_row(int i) {
  while (row_first_[i] >= 0) erase(row_first_[i]);
  row_length_[i] = -1;
  ++changes_;
}

void WorkingModel::remove_column(int j) {
  while (column_first_[j] >= 0) erase(column_first_[j]);
  column_length_[j] = -1;
  ++changes_;
}

bool WorkingModel::take_row_change(int i) {
  return std::exchange(row_changed_[i], 0) && has_row(i);
}

bool WorkingModel::take_column_change(int j) {
  return std::exchange(column_changed_[j], 0) && has_column(j);
}

void WorkingModel::mark_all_rows() { std::fill(row_changed_.begin(), row_changed_.end(), 1); }

Model WorkingModel::extract(Indices& kept_rows, Indices& kept_columns, Limiter& limiter) const {
  Model model;
  model.offset = offset;
  Indices new_row(rows());
  Index nonzeros = 0;
  for (int i = 0; i < rows(); ++i) {
    if (!has_row(i)) continue;
    new_row[i] = model.rows();
    nonzeros += row_length_[i];
    kept_rows.push_back(i);
    model.row_lower.push_back(row_lower[i]);
    model.row_upper.push_back(row_upper[i]);
  }
  model.by_column.entries.reserve(nonzeros);
  for (int j = 0; j < columns(); ++j) {
    if (!has_column(j)) continue;
    limiter.tick(column_length_[j]);
    kept_columns.push_back(j);
    model.add_variable(cost[j], lower[j], upper[j], integer[j]);
    for (int k = column_first_[j]; k >= 0; k = cells_[k].down) {
      model.by_column.add(new_row[cells_[k].row], cells_[k].value);
    }
    model.by_column.close_line();
  }
  return model;
}

}  // namespace optimlab::linear
