#pragma once

#include <variant>

#include "linear/model/activity.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// The reductions of a presolve, from which a point or a basis of the original model is rebuilt.
class Postsolve {
 public:
  // `row` and `column` below are lines saved with keep(), as they were at the time.
  struct FixedColumn {
    int j;
    double value;
    double cost;
    int column;
  };
  // Row i tightened the bounds of j. In an equation of two, `partner` is the other variable.
  struct BoundFromRow {
    int i;
    int j;
    double entry;
    Interval old_bounds;
    Entry partner;
  };
  struct ForcingRow {
    int i;
    bool at_upper;
    int row;
  };
  // The equation i gave the value of j. Its row and column leave out the pivot.
  struct Substitution {
    int i;
    int j;
    double pivot;
    double rhs;
    double cost;
    int row;
    int column;
  };
  // Column j, which had no other entry, became part of the limits of row i.
  struct SlackColumn {
    int i;
    int j;
    double entry;
    Interval bounds;
    Interval limits;
    int row;
  };
  // Row `removed` was `ratio` times row `kept`, and gave it the limits that are flagged.
  struct ParallelRow {
    int kept;
    int removed;
    double ratio;
    bool gave_lower;
    bool gave_upper;
  };
  using Reduction =
      std::variant<FixedColumn, BoundFromRow, ForcingRow, Substitution, SlackColumn, ParallelRow>;

  Postsolve(int rows, int columns) : rows_(rows), columns_(columns) {}

  int keep(const Entries& line);
  void add(const Reduction& reduction) { reductions_.push_back(reduction); }

  Numbers point(const Numbers& reduced_x) const;

  struct Solution {
    Numbers x;
    Numbers duals;
    Numbers reduced_costs;
    Flags basic_column;
    Flags basic_row;
  };
  Solution solution(const Model& reduced, const Numbers& x, const Numbers& duals,
                    const Basis& basis) const;

  Indices kept_rows;
  Indices kept_columns;

 private:
  Solution start_from(const Numbers& reduced_x) const;
  void undo_all(Solution& s) const;
  void undo(const FixedColumn& step, Solution& s) const;
  void undo(const BoundFromRow& step, Solution& s) const;
  void undo(const ForcingRow& step, Solution& s) const;
  void undo(const Substitution& step, Solution& s) const;
  void undo(const SlackColumn& step, Solution& s) const;
  void undo(const ParallelRow& step, Solution& s) const;

  int rows_;
  int columns_;
  std::vector<Reduction> reductions_;
  SparseMatrix lines_;
};

}  // namespace optimlab::linear
