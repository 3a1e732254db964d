#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/objective.h"
#include "local/tolerances.h"

namespace optimlab {

// Looks along x + t * direction, bent back into the box, for a point that meets the weak Wolfe
// conditions. Those can be met at a kink too, which lets quasi-Newton methods cross many.
class WolfeSearch {
 public:
  struct Trial {
    double t;
    double f;
    double limit;  // the most that Armijo's condition allows f to be
    double slope;  // NaN unless f fell enough
    bool flat;     // whether the curvature condition holds
  };

  explicit WolfeSearch(Objective& objective) : objective_(objective) {}

  // False if no point is lower. Otherwise `next` and `next_gradient` are set. Each trial is added
  // to `trials`, unless that is null.
  bool run(const Point& from, const Vector& gradient, const Vector& direction, double t,
           Point& next, Vector& next_gradient, std::vector<Trial>* trials) {
    const double slope = gradient.dot(direction);
    trial_gradient_.resize(direction.size());
    next_gradient.resize(direction.size());
    double low = 0;
    double high = kInfinity;
    for (int round = 0; round < kMostTrials; ++round) {
      trial_.x = from.x + t * direction;
      const bool bent = !objective_.box().contains(trial_.x);
      if (bent) objective_.box().project(trial_.x);
      const double promise = bent ? gradient.dot(trial_.x - from.x) : t * slope;
      if (round > 0 && !bent && -promise < kEpsilon * std::abs(from.f) && high < kInfinity) break;
      trial_.f = objective_.value(trial_.x);
      const double limit = from.f + tol::kSufficientFall * promise;
      const bool falls =
          std::isfinite(trial_.f) && trial_.f < (low > 0 ? next.f : from.f) && trial_.f <= limit;
      if (falls) objective_.gradient(trial_, trial_gradient_);
      const double slope_there = falls ? trial_gradient_.dot(direction) : kNaN;
      const bool flat = slope_there >= tol::kFlattenedSlope * slope;
      if (trials != nullptr) trials->push_back({t, trial_.f, limit, slope_there, flat});
      if (std::isfinite(slope_there)) {
        std::swap(next, trial_);
        next_gradient.swap(trial_gradient_);
        if (bent || flat) return true;
        low = t;
        t = high < kInfinity ? (low + high) / 2 : 4 * t;
        continue;
      }
      if (trial_.x == from.x) break;
      high = t;
      const double vertex = -promise / (2 * (trial_.f - from.f - promise));
      t = low > 0 ? (low + high) / 2 : t * (vertex > 0 ? std::clamp(vertex, 0.01, 0.5) : 0.2);
    }
    return low > 0;
  }

 private:
  static constexpr int kMostTrials = 50;

  Objective& objective_;
  Point trial_;
  Vector trial_gradient_;
};

}  // namespace optimlab
