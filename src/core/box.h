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

  // The step of variable i, reversed or else dropped if that many of them would pass a bound.
  double inward(Index i, double x, double step, double count) const {
    const auto fits = [&](double end) { return end >= lower(i) && end <= upper(i); };
    if (fits(x + count * step)) return step;
    return fits(x - count * step) ? -step : 0;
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

  // Appends each finite lower and then each finite upper bound as a constraint value <= 0.
  void append_rows(const Vector& x, Matrix& normals, Vector& values) const {
    if (!bounded_) return;
    Index row = values.size();
    const Index count = row + lower_.array().isFinite().count() + upper_.array().isFinite().count();
    values.conservativeResize(count);
    normals.conservativeResizeLike(Matrix::Zero(count, x.size()));
    for (const double side : {-1.0, 1.0}) {
      for (Index i = 0; i < x.size(); ++i) {
        const double bound = side < 0 ? lower_[i] : upper_[i];
        if (!std::isfinite(bound)) continue;
        values[row] = side * (x[i] - bound);
        normals(row++, i) = side;
      }
    }
  }

 private:
  Vector lower_;
  Vector upper_;
  bool bounded_ = false;
};

}  // namespace optimlab
