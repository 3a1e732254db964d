#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/objective.h"
#include "course/tolerances.h"

namespace optimlab {

// The objective along a segment, as a function of t, from 0 at its start to 1 at its end. It
// remembers the best trial.
class Line {
 public:
  struct Trial {
    double t = 0;
    double f = kInfinity;
  };

  // A trial, the interval that the search had narrowed t to before it, and df/dt if it asked.
  struct Visit : Trial {
    double low = kNaN;
    double high = kNaN;
    double slope = kNaN;
    double limit = kNaN;  // the most that Armijo's condition allows f to be
    double flat = kNaN;   // whether the curvature condition holds, as 1 or 0
  };

  // `start_slope` is df/dt at 0, or NaN if the caller does not know it.
  Line(Objective& objective, const Point& start, const Vector& end, double start_slope)
      : objective_(objective),
        start_(start),
        end_(end),
        start_slope_(start_slope),
        best_{0, start.f} {}

  // The lecture's form of the sum, so that its rounding is reproduced.
  const Vector& point(double t) {
    probe_.x = t * end_ + (1 - t) * start_.x;
    objective_.box().project(probe_.x);
    return probe_.x;
  }

  // Infinity wherever f is not finite, so that every search backs away from such points.
  double value(double t) {
    shortest_ = std::min(shortest_, t);
    const double f = all_finite(point(t)) ? objective_.value(probe_.x) : kNaN;
    if (!std::isfinite(f)) return kInfinity;
    if (has_room()) record_->push_back({{t, f}, low_, high_});
    if (f < best_.f) best_ = {t, f};
    return f;
  }

  // df/dt at a trial that has been evaluated.
  double slope(const Trial& trial) {
    if (trial.t == 0 && !std::isnan(start_slope_)) return start_slope_;
    point(trial.t);
    probe_.f = trial.f;
    gradient_.resize(end_.size());
    objective_.gradient(probe_, gradient_);
    double sum = 0;
    for (Index i = 0; i < end_.size(); ++i) {
      const double change = end_[i] - start_.x[i];
      if (change != 0 && !objective_.box().holds(i, probe_.x[i], -change)) {
        sum += gradient_[i] * change;
      }
    }
    if (record_ != nullptr && !record_->empty() && record_->back().t == trial.t)
      record_->back().slope = sum;
    return sum;
  }

  // For a search that locates the minimum by its slope, more finely than values can.
  void prefer(const Trial& trial) {
    if (trial.f < start_.f && trial.f <= best_.f + lecture::kEqualValues * std::abs(best_.f))
      best_ = trial;
  }

  // For a search that accepts a trial by its own conditions, even if another was lower.
  void choose(const Trial& trial) { best_ = trial; }

  // Keeps each trial at which f is finite, and each that is held against a limit.
  void record_into(std::vector<Visit>& trials, std::size_t most = SIZE_MAX) {
    record_ = &trials;
    most_recorded_ = most;
  }
  void note_bracket(double low, double high) {
    low_ = low;
    high_ = high;
  }

  void note_limit(const Trial& trial, double limit) {
    if (!has_room()) return;
    if (trial.f == kInfinity) record_->push_back({trial});
    record_->back().limit = limit;
  }
  void note_flat(bool flat) {
    if (has_room()) record_->back().flat = flat ? 1 : 0;
  }

  // The three trials that a parabola was laid through, if one was.
  void note_parabola(const Trial& near, const Trial& far) { parabola_ = {start(), near, far}; }
  const std::vector<Trial>& parabola() const { return parabola_; }

  // The search has closed in on a minimum, and not just run out of points.
  void note_resolved() { resolved_ = true; }
  bool resolved() const { return resolved_; }

  // Whether some short enough step is known to improve f.
  bool descends() const { return start_slope_ < 0; }

  Trial start() const { return {0, start_.f}; }
  const Trial& best() const { return best_; }
  double shortest() const { return shortest_; }

  // Whether a step of t is lost in the rounding of x.
  bool negligible(double t) { return t < lecture::kShortest || point(t) == start_.x; }

 private:
  bool has_room() const { return record_ != nullptr && record_->size() < most_recorded_; }

  Objective& objective_;
  const Point& start_;
  const Vector& end_;
  double start_slope_;
  Trial best_;
  double shortest_ = 1;
  std::vector<Visit>* record_ = nullptr;
  std::size_t most_recorded_ = 0;
  double low_ = kNaN;
  double high_ = kNaN;
  std::vector<Trial> parabola_;
  bool resolved_ = false;
  Point probe_;
  Vector gradient_;
};

}  // namespace optimlab
