#pragma once

#include "core/objective.h"

namespace optimlab {

// One method within minimize(). It only descends; whether it has arrived is for others to judge.
class Stage {
 public:
  virtual ~Stage() = default;

  // Puts a lower point in `next`, or returns false when it has done what it can.
  virtual bool advance(const Point& current, Point& next) = 0;
};

}  // namespace optimlab
