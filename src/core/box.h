#pragma once

#include <utility>

#include "core/algebra.h"

namespace optimlab {

// Lower and upper bounds on each variable. Infinite entries leave a side open.
class Box {
 public:
  Box() = default;
  Box(Vector lower, Vector upper) : lower_(std::move(lower)), upper_(std::move(upper)) {
    bounded_ = (lower_.array() > -kInfinity).any() || (upper_.array() < kInfinity).any();
  }

  bool bounded() const { return bounded_; }
  double lower(Index i) const { return bounded_ ? lower_[i] : -kInfinity; }
  double upper(Index i) const { return bounded_ ? upper_[i] : kInfinity; }

  bool contains(const Vector& x) const {
    return !bounded_ || (x.array() >= lower_.array() && x.array() <= upper_.array()).all();
  }

  void project(Vector& x) const {
    if (bounded_) x = x.cwiseMax(lower_).cwiseMin(upper_);
  }

  // Whether variable i sits on a bound that descent pushes it against.
  bool holds(Index i, double x, double slope) const {
    return bounded_ && (lower_[i] == upper_[i] || (x <= lower_[i] && slope > 0) ||
                        (x >= upper_[i] && slope < 0));
  }

  // Leaves the projected gradient, which is zero at a minimum on the boundary too.
  void drop_held(const Vector& x, Vector& gradient) const {
    for (Index i = 0; bounded_ && i < x.size(); ++i) {
      if (holds(i, x[i], gradient[i])) gradient[i] = 0;
    }
  }

 private:
  Vector lower_;
  Vector upper_;
  bool bounded_ = false;
};

}  // namespace optimlab
