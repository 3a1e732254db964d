#pragma once

#include <optional>

#include "local/start_sampler.h"
#include "local/variable_projection.h"

namespace optimlab {

// Whether a sum of squares that has ended at `end` is worth a search. It is `degenerate` if the run
// stalled or found a level valley, as when two terms merge or one vanishes.
bool deserves_other_starts(Objective& objective, const Point& start, const Point& end,
                           bool degenerate);

// A multistart search in the nonlinear variables of a fit. Each round samples some points, solves
// for the linear variables, and descends from the best few. Counted work limits it.
class OtherStarts {
 public:
  OtherStarts(Objective& objective, Separation& separation, const Point& start);

  // A point that is clearly lower than `end`.
  std::optional<Point> lower_than(const Point& end, bool degenerate);

 private:
  struct Fit {
    Point point;
    double score = kInfinity;  // f, raised for a fit that is less believable
    bool is_settled = false;
  };

  Fit judged(Point point, bool is_settled);
  Fit descend(const Vector& x, int steps);
  bool offer(const Vector& x);
  double distance_from_start(const Vector& x) const;
  double sensitivity(const Vector& x);
  bool is_plainer(const Vector& x, const Vector& other);
  Vector sample(bool from_best);
  bool run_round();
  int patience();
  bool has_budget() const { return objective_.evaluations() < last_evaluation_; }

  Objective& objective_;
  Separation& separation_;
  const Point& start_;
  StartSampler sampler_;
  Fit best_;
  bool has_many_valleys_ = false;
  double variation_ = kNaN;
  double last_evaluation_ = 0;
};

}  // namespace optimlab
