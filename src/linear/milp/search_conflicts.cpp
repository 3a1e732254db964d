#include "linear/milp/search.h"

namespace optimlab::linear {

namespace {

// A longer clause seldom implies anything.
int most_bounds_in_clause(int integers) { return std::min(10 + integers / 20, 60); }

}  // namespace

// Learning gets a share of the work, which grows with the share of conflicts that give a clause.
bool Search::may_learn() const {
  const double share =
      0.01 + 0.2 * static_cast<double>(lessons_ + 1) / static_cast<double>(conflicts_ + 1);
  return static_cast<double>(learning_work_) <=
         share * static_cast<double>(task_.limiter.work() - first_work_);
}

void Search::note_lesson(bool learned, Index work_before) {
  ++conflicts_;
  learning_work_ += task_.limiter.work() - work_before;
  if (!learned) return;
  ++lessons_;
  pseudocosts_.note_conflict(analysis_.involved());
}

// False if no point is left.
bool Search::propagate() {
  if (domain_.propagate()) return true;
  const Index before = task_.limiter.work();
  if (may_learn())
    note_lesson(analysis_.learn_from_failure(most_bounds_in_clause(size_of(lp_.integers()))),
                before);
  return false;
}

void Search::learn_from_relaxation(LpEnd end) {
  if (!may_learn()) return;
  const Index before = task_.limiter.work();
  double limit = 0;
  note_lesson(lp_.get_proof(end, cutoff(), proof_, limit) &&
                  analysis_.learn_from_proof(line_of(proof_), limit,
                                             most_bounds_in_clause(size_of(lp_.integers()))),
              before);
}

}  // namespace optimlab::linear
