#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "course/line_descent.h"

namespace optimlab {

// Searches along -gradient + beta * (the last direction). With exact searches on a quadratic these
// directions are conjugate, so that no step spoils what the earlier ones achieved.
class ConjugateGradient final : public LineDescent {
 public:
  enum class Formula : std::uint8_t { PolakRibiere, FletcherReeves };

  ConjugateGradient(Objective& objective, Index variables, double max_rate, LineSearch search,
                    Formula formula)
      : LineDescent(objective, variables, max_rate, search), formula_(formula) {}

  Step step(const Point& current, Point& next) override {
    const Vector& slope = noted_gradient(current);
    const bool conjugate = remembers_ && turn_direction(slope);
    if (!conjugate) direction_ = -slope;
    working().note_vector("direction", direction_);
    last_slope_ = slope;
    const Step step = search_along(direction_, current, next, !conjugate);
    // Directions are conjugate only while the same variables are free to move.
    remembers_ = step == Step::Moved && !meets_or_leaves_bound(current.x, next.x);
    return step;
  }

 private:
  // False if the method has to restart from the steepest direction.
  bool turn_direction(const Vector& slope) {
    const double above =
        formula_ == Formula::FletcherReeves ? slope.dot(slope) : slope.dot(slope - last_slope_);
    const double beta = above / last_slope_.dot(last_slope_);
    if (!std::isfinite(beta)) return false;
    working().note("beta", beta);
    direction_ = -slope + beta * direction_;
    const bool usable = beta > 0 && slope.dot(direction_) < 0;
    if (!usable) working().note("restart", 1);
    return usable;
  }

  bool meets_or_leaves_bound(const Vector& from, const Vector& to) const {
    const Box& box = objective().box();
    for (Index i = 0; box.bounded() && i < from.size(); ++i) {
      const bool touches =
          std::min(from[i], to[i]) == box.lower(i) || std::max(from[i], to[i]) == box.upper(i);
      if (touches && direction_[i] != 0) return true;
    }
    return false;
  }

  Formula formula_;
  Vector direction_;
  Vector last_slope_;
  bool remembers_ = false;
};

}  // namespace optimlab
