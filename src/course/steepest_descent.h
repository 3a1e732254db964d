#pragma once

#include "course/line_descent.h"

namespace optimlab {

// Searches the segment from x to x - max_rate * gradient for the next point.
class SteepestDescent final : public LineDescent {
 public:
  using LineDescent::LineDescent;

  Step step(const Point& current, Point& next) override {
    return search_along(-noted_gradient(current), current, next, true);
  }
};

}  // namespace optimlab
