#pragma once

#include "course/update.h"

namespace optimlab {

// The move is a velocity, which decays and which the gradient accelerates.
class Momentum : public Update {
 public:
  Momentum(Index variables, UpdateSettings settings)
      : settings_(settings), velocity_(Vector::Zero(variables)) {}

  Vector move(const Vector& gradient, Steps& working) override {
    velocity_ = coasting() - settings_.rate * gradient;
    working.note_vector("velocity", velocity_);
    return velocity_;
  }

  Vector rates() const override { return Vector::Constant(velocity_.size(), settings_.rate); }

 protected:
  Vector coasting() const { return settings_.momentum_decay * velocity_; }

 private:
  UpdateSettings settings_;
  Vector velocity_;
};

// Nesterov's momentum takes the gradient where the velocity alone would lead, so it brakes earlier.
class Nesterov final : public Momentum {
 public:
  using Momentum::Momentum;

  Vector look_from(const Vector& x) const override { return x + coasting(); }
};

}  // namespace optimlab
