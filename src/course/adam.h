#pragma once

#include <cmath>

#include "course/update.h"

namespace optimlab {

// RMSProp that follows a decaying mean of the gradients. Both means start at zero, and are
// corrected for that bias.
class Adam final : public Update {
 public:
  Adam(Index variables, UpdateSettings settings)
      : settings_(settings),
        mean_(Vector::Zero(variables)),
        squares_(mean_),
        corrected_squares_(mean_) {}

  Vector move(const Vector& gradient, Steps& working) override {
    const double mean_decay = settings_.momentum_decay;
    const double square_decay = settings_.square_decay;
    ++steps_;
    mean_ = mean_decay * mean_ + (1 - mean_decay) * gradient;
    squares_ = square_decay * squares_ + (1 - square_decay) * gradient.cwiseAbs2();
    const Vector corrected_mean = mean_ / (1 - std::pow(mean_decay, steps_));
    corrected_squares_ = squares_ / (1 - std::pow(square_decay, steps_));
    working.note_vector("mean", mean_, settings_.sign);
    working.note_vector("squares", squares_);
    working.note_vector("corrected_mean", corrected_mean, settings_.sign);
    working.note_vector("corrected_squares", corrected_squares_);
    return -rates().cwiseProduct(corrected_mean);
  }

  Vector rates() const override {
    return settings_.rate / (settings_.epsilon + corrected_squares_.array().sqrt());
  }

 private:
  UpdateSettings settings_;
  Vector mean_;
  Vector squares_;
  Vector corrected_squares_;
  double steps_ = 0;
};

}  // namespace optimlab
