#pragma once

#include <vector>

#include "heuristic/global/candidate.h"

namespace optimlab::heuristic {

// The best of the distinct local optima that descents have reached, in order. Two points are
// distinct if something worse lies between them, so a flat valley or a kink gives one entry.
class Optima {
 public:
  Optima(const Space& space, Scorer& scorer) : space_(space), scorer_(scorer) {}

  // For a point that there is room for. One that is not `confirmed` may be where a descent has
  // jammed. It is shown only once another descent, `from` afar, ends at the very same place, as at
  // the tip of a kink.
  void add(const Candidate& found, const Vector& from, bool confirmed);

  bool has_room_for(const Score& score) const { return score.feasible() && score.f <= threshold(); }
  // The value that a point has to beat to be listed.
  double threshold() const;

  // A column for each: the point, f in the user's sign, and how often it was reached. The first is
  // `best`, wherever the run ended.
  Matrix table(const Point& best) const;

 private:
  struct Entry {
    Candidate at;
    bool confirmed = true;
    double hits = 1;
  };

  double distance(const Vector& a, const Vector& b) const;
  Index nearest(const Vector& x, Index from, Index to) const;
  bool is_separate(const Candidate& worse, const Candidate& better);

  const Space& space_;
  Scorer& scorer_;
  std::vector<Entry> entries_;
};

}  // namespace optimlab::heuristic
