#pragma once

#include "course/update.h"

namespace optimlab {

// Adagrad with a decaying mean of the squared slopes in place of their sum, so a rate can recover.
class RmsProp final : public Update {
 public:
  RmsProp(Index variables, UpdateSettings settings)
      : settings_(settings), squares_(Vector::Zero(variables)) {}

  Vector move(const Vector& gradient, Steps& working) override {
    const double decay = settings_.square_decay;
    squares_ = decay * squares_ + (1 - decay) * gradient.cwiseAbs2();
    working.note_vector("squares", squares_);
    return -rates().cwiseProduct(gradient);
  }

  Vector rates() const override {
    return settings_.rate / (settings_.epsilon + squares_.array().sqrt());
  }

 private:
  UpdateSettings settings_;
  Vector squares_;
};

}  // namespace optimlab
