#pragma once

#include "course/update.h"

namespace optimlab {

// Each variable has a rate of its own, which falls as its squared slopes add up.
class Adagrad : public Update {
 public:
  Adagrad(Index variables, UpdateSettings settings)
      : settings_(settings), squares_(Vector::Zero(variables)) {}

  Vector move(const Vector& gradient, Steps& working) override {
    squares_ = accumulated(squares_, gradient.cwiseAbs2());
    working.note_vector("squares", squares_);
    return -rates().cwiseProduct(gradient);
  }

  Vector rates() const override {
    return settings_.rate / (settings_.epsilon + squares_.array().sqrt());
  }

 protected:
  UpdateSettings settings_;

 private:
  virtual Vector accumulated(const Vector& past, const Vector& latest) const {
    return past + latest;
  }

  Vector squares_;
};

}  // namespace optimlab
