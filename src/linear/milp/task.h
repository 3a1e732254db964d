#pragma once

#include "linear/milp/incumbent.h"
#include "linear/milp/postsolve_stack.h"

namespace optimlab::linear {

class Partner;

// The setting of one model to be searched: the user's, what is left of it after a restart, or a
// neighbourhood that a heuristic looks into. All share one scale of the objective.
struct Task {
  Incumbent& incumbent;
  Limiter& limiter;
  MilpResult& totals;
  PostsolveStack postsolve_stack;
  Partner* partner = nullptr;  // the other thread, for a search that may share its tree
  Index most_nodes = std::numeric_limits<Index>::max();
  Index last_pivot = std::numeric_limits<Index>::max();
  Index last_work = std::numeric_limits<Index>::max();
  bool is_heuristic = false;
  bool presolve = true;
  bool may_cut = true;
  int restarts = 0;
  // Of the rounds of cuts before those restarts.
  double cut_gain = 0;
  Index cut_work = 0;

  // Takes a point of this model to the incumbent, and returns what Incumbent::offer() does.
  double offer(const Numbers& x) const { return incumbent.offer(postsolve_stack.lift(x)); }
};

// A solution of the relaxation, in the user's variables.
struct Relaxed {
  Numbers x;
  Numbers reduced_costs;  // for each integer, what a step away from x costs at least
};

// The incumbent in the variables of one model.
class Guide {
 public:
  // True if there is a new one.
  bool refresh(const Task& task) {
    if (task.incumbent.value() >= value_) return false;
    value_ = task.incumbent.value();
    x_ = task.postsolve_stack.project(task.incumbent.point());
    return true;
  }
  bool exists() const { return value_ < kInfinity; }
  double operator[](int j) const { return x_[j]; }

 private:
  Numbers x_;
  double value_ = kInfinity;
};

}  // namespace optimlab::linear
