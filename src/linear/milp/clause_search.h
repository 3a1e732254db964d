#pragma once

#include "linear/milp/conflict_analysis.h"
#include "linear/milp/task.h"

namespace optimlab::linear {

// A search with no relaxation, in the manner of a SAT solver: it chooses, propagates, learns a
// clause from each dead end, and restarts often. It keeps near the incumbent, and branches where
// the recent conflicts were. It suits schedules and puzzles, whose relaxations say little.
class ClauseSearch {
 public:
  ClauseSearch(const Model& model, Task task);

  // Goes on for about that much work.
  void run(Index work);

  bool is_over() const { return is_over_; }
  bool can_prove() const { return is_exact_; }
  // Whether it has shown that no point beats the incumbent.
  bool is_proof() const { return is_over_ && is_exact_; }
  // The recent share of the choices that a clause did not need. Near 0, learning achieves little.
  double focus() const { return focus_; }

 private:
  void restart();
  void go_back_to(int level);
  void back_jump(bool learned);
  void note_conflict();
  int next_column();
  BoundChange choice_for(int j) const;
  void offer_point();

  // A heap of the narrow integers, by their part in recent conflicts.
  void enlist(int j);
  void sift_up(int place);
  void drop_top();

  Task task_;
  const Numbers cost_;
  const double offset_;
  const double objective_step_;
  Domain domain_;
  ConflictAnalysis analysis_;
  Guide guide_;
  Numbers aims_;  // the values that are tried first
  Indices wide_;  // such as times, which the narrow integers mostly decide
  Flags is_narrow_;
  Numbers activity_;
  Indices heap_;
  Indices place_;  // in the heap, or -1
  int next_wide_ = 0;
  double bump_ = 1;
  double focus_ = 1;
  Index conflicts_left_ = 0;
  Index restarts_ = 0;
  bool keeps_to_guide_ = true;
  bool is_over_ = false;
  bool is_exact_ = true;
};

}  // namespace optimlab::linear
