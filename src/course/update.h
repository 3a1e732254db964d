#pragma once

#include "core/algebra.h"
#include "core/steps.h"

namespace optimlab {

struct UpdateSettings {
  double rate = 0;
  double momentum_decay = 0;
  double square_decay = 0;
  double epsilon = 0;
  double sign = 1;  // turns a gradient into the user's, for the working
};

// A rule that turns each gradient into a move, and remembers the gradients before it.
class Update {
 public:
  virtual ~Update() = default;

  // Where the next gradient is to be taken.
  virtual Vector look_from(const Vector& x) const { return x; }

  virtual Vector move(const Vector& gradient, Steps& working) = 0;

  // The learning rate of each variable in the latest move.
  virtual Vector rates() const = 0;
};

}  // namespace optimlab
