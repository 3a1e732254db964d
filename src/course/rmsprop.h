#pragma once

#include "course/adagrad.h"

namespace optimlab {

// Adagrad with a decaying mean of the squared slopes in place of their sum, so a rate can recover.
class RmsProp final : public Adagrad {
 public:
  using Adagrad::Adagrad;

 private:
  Vector accumulated(const Vector& past, const Vector& latest) const override {
    return settings_.square_decay * past + (1 - settings_.square_decay) * latest;
  }
};

}  // namespace optimlab
