#pragma once

#include "core/limiter.h"
#include "linear/milp/bound_change.h"
#include "linear/model/activity.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// Why a bound holds, or why no point is left.
struct Reason {
  enum class Kind : std::uint8_t { Choice, RowFrom, RowTo, Clause };
  Kind kind = Kind::Choice;
  int index = -1;
};

// Bounds on integers, of which every point that is worth finding meets at least one.
struct Clause {
  std::vector<BoundChange> bounds;
  int levels = 0;  // of choices that it linked when it was learned: the fewer, the more useful
};

// The bounds at a node, with what the rows and the learned clauses imply from them. Changes can be
// taken back, and each keeps its reason.
class Domain {
 public:
  struct Change {
    BoundChange bound;
    double replaced;
    int previous;  // the position of the change that it replaced, or -1
    int level;     // the number of choices up to here
    Reason reason;
  };
  struct Failure {
    Reason reason;
    BoundChange wanted{-1, false, 0};  // what the reason implied, unless it failed by itself
  };

  // `with_objective` adds the objective as a last row, which limit_objective() limits.
  Domain(const Model& model, Limiter& limiter, bool with_objective = false);

  const Numbers& lower() const { return lower_; }
  const Numbers& upper() const { return upper_; }
  double bound(int j, bool is_upper) const { return is_upper ? upper_[j] : lower_[j]; }
  bool is_fixed(int j) const { return lower_[j] == upper_[j]; }
  bool is_integer(int j) const { return integer_[j] != 0; }
  bool holds(BoundChange b) const { return b.follows_from(bound(b.column, b.is_upper)); }

  // Does nothing if the bound is as tight already.
  void tighten(BoundChange change, Reason reason = {});
  // False if no point is left.
  bool propagate();
  bool impose(BoundChange change) {
    tighten(change);
    return propagate();
  }
  // Fixes an integer as near the value as the others allow, and returns that. If this leaves no
  // point, it tries the next value, and failing that leaves the integer free.
  double fix_near(int j, double value);
  // At the root, and before propagate().
  void limit_objective(double cutoff);

  // The changes since the root.
  const std::vector<Change>& trail() const { return trail_; }
  int mark() const { return size_of(trail_); }
  int level() const { return trail_.empty() ? 0 : trail_.back().level; }
  void undo_to(int mark);
  // After a propagate() that left points: makes the present bounds those of the root.
  void commit();

  // Gives the model the bounds of the root.
  void get_root_bounds(Model& model) const;

  // What a ConflictAnalysis reads.
  bool is_empty() const { return empty_; }
  const Failure& failure() const { return failure_; }
  Line row(int i) const { return by_row_[i]; }
  Interval limits(int i) const { return rows_[i].limits; }
  const Clause& clause(int k) const { return clauses_[k]; }
  int latest_change(int slot) const { return latest_[slot]; }

  // It takes effect at the next propagate().
  void add_clause(Clause clause);
  // At the root. If there are more than `most` clauses, keeps the better half.
  void forget_clauses(int most);

  Index work() const { return work_; }

 private:
  struct Row {
    Activity activity;
    Interval limits;
    double widest_term = 0;  // with more slack than this, the row implies nothing
    bool queued = false;
  };
  // A clause implies nothing until one of its first two bounds fails, so only those are watched.
  struct Watcher {
    BoundChange other;  // another of its bounds, which often holds
    double value;
    int clause;
  };

  template <bool kTightens>
  void move_bound(BoundChange change);
  void enqueue(int i);
  void propagate_row(int i);
  void fail(Failure failure);

  // In domain_clauses.cpp.
  bool fails(BoundChange b) const { return holds(b.opposite()); }
  void attach_new_clauses();
  void watch_clause(int k, int place);
  void imply_first(int k);
  void visit_watchers(BoundChange change);

  const SparseMatrix by_column_;
  const SparseMatrix by_row_;
  const Flags integer_;
  const int objective_row_;  // or -1
  const double offset_;
  Limiter& limiter_;
  Numbers lower_;
  Numbers upper_;
  std::vector<Row> rows_;
  Indices queue_;
  std::vector<Change> trail_;
  Indices latest_;
  bool empty_ = false;
  Failure failure_;
  Index work_ = 0;
  Index unticked_ = 0;

  std::vector<Clause> clauses_;
  std::vector<std::vector<Watcher>> watchers_;  // by slot, once there is a clause
  Indices short_clauses_;                       // with too few bounds to be watched
  int attached_ = 0;
  int watched_changes_ = 0;
};

}  // namespace optimlab::linear
