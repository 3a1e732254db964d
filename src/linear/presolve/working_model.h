#pragma once

#include "core/limiter.h"
#include "linear/model/activity.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// A model whose entries can be added and removed in constant time, and that remembers which rows
// and columns have changed. The `by_column` of its base is unused.
class WorkingModel : public Model {
 public:
  WorkingModel(Model model, Limiter& limiter);

  // The view of a row or a column is a copy, which lasts while the model changes.
  void get_row(int i, Entries& entries) const;
  void get_column(int j, Entries& entries) const;
  int row_length(int i) const { return row_length_[i]; }
  int column_length(int j) const { return column_length_[j]; }
  bool has_row(int i) const { return row_length_[i] >= 0; }
  bool has_column(int j) const { return column_length_[j] >= 0; }
  bool is_equation(int i) const { return row_lower[i] == row_upper[i]; }
  const Activity& activity(int i);

  void set_bounds(int j, double new_lower, double new_upper);
  void set_limits(int i, double new_lower, double new_upper);
  void shift_limits(int i, double amount);
  void add_cost(int j, double amount);
  // Adds a multiple of `entries` to row i. Entries that cancel go.
  void add_to_row(int i, const Entries& entries, double multiple);
  void remove_row(int i);
  void remove_column(int j);

  // Whether it has changed since this was last asked.
  bool take_row_change(int i);
  bool take_column_change(int j);
  void mark_column(int j) { column_changed_[j] = true; }
  void mark_all_rows();

  Index changes() const { return changes_; }
  Index work() const { return work_; }

  // What is left, and where its rows and columns came from.
  Model extract(Indices& kept_rows, Indices& kept_columns, Limiter& limiter) const;

 private:
  struct Cell {
    int row;
    int column;
    double value;
    int left;
    int right;
    int up;
    int down;
  };

  void insert(int i, int j, double value);
  void erase(int position);
  void touch_row(int i);

  std::vector<Cell> cells_;
  Indices row_first_;
  Indices column_first_;
  Indices row_length_;  // -1 once removed
  Indices column_length_;
  Flags row_changed_;
  Flags column_changed_;
  std::vector<Activity> activities_;
  Flags activity_known_;
  Indices cell_in_column_;
  Index changes_ = 0;
  mutable Index work_ = 0;
};

}  // namespace optimlab::linear
