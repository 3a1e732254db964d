#pragma once

#include <queue>

#include "linear/milp/domain.h"

namespace optimlab::linear {

// Conflict learning: traces a dead end back through the reasons of its bounds, until one bound of
// the last level is left, and gives the domain a clause that rules those bounds out together.
class ConflictAnalysis {
 public:
  ConflictAnalysis(Domain& domain, Limiter& limiter);

  // Each is false if it learned nothing, or nothing with at most `most_bounds` bounds.
  bool learn_from_failure(int most_bounds);
  // For a valid inequality  row * x <= limit  that no point of the domain meets.
  bool learn_from_proof(Line row, double limit, int most_bounds);
  // For a domain that holds nothing more of use.
  bool learn_from_choices();

  // Of the last clause: the levels that it links, the one at which it implies a bound, and the
  // columns that led to it.
  int levels() const { return levels_; }
  int asserting_level() const { return asserting_level_; }
  const Indices& involved() const { return involved_; }

 private:
  struct Cause {
    int position;       // in the trail
    BoundChange bound;  // what is needed of that change, which may be less than it gave
  };
  struct Term {
    Cause cause;
    double size;  // of the entry
    double gain;  // to the activity, since the root
  };

  void add_cause(BoundChange needed);
  double explain_row(Line row, double sign, double limit, int before, BoundChange implied);
  void explain(Reason reason, int before, BoundChange implied);
  void take_causes();
  bool resolve(int most_bounds);
  bool is_redundant(const Cause& cause);
  void add_clause();

  Domain& domain_;
  Limiter& limiter_;
  std::vector<Cause> causes_;  // of the last explanation
  std::vector<Term> terms_;
  std::priority_queue<int> open_;  // positions that are still to be traced
  Numbers needed_;                 // at each position, or NaN
  std::vector<Cause> kept_;
  Indices kept_at_;  // by slot, or -1
  Indices involved_;
  int levels_ = 0;
  int asserting_level_ = 0;
  Index unticked_ = 0;
};

}  // namespace optimlab::linear
