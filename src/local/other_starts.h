#pragma once

#include <optional>

#include "core/objective.h"

namespace optimlab {

// A fit fails in a typical way: two terms merge, or one vanishes, and the model is left short of a
// parameter. No local step mends that, so this descends again by another method, and from points
// around the start and the end.
class OtherStarts {
 public:
  OtherStarts(Objective& objective, const Point& start) : objective_(objective), start_(start) {}

  // A point that is clearly lower than `end`, until the attempts of this run are used up.
  std::optional<Point> lower_than(const Point& end);

 private:
  Point descend(Point from, bool by_bfgs);
  Point scattered(const Vector& centre) const;

  Objective& objective_;
  const Point& start_;
  int attempts_ = 0;
};

}  // namespace optimlab
