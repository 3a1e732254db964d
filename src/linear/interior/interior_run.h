#pragma once

#include <functional>

#include "linear/interior/optimality.h"

namespace optimlab::linear {

enum class PathEnd : std::uint8_t { Accurate, Stuck, RanAway, StepLimit };

// One run of the interior-point method on a model in its own units. It keeps the best answer.
class InteriorRun {
 public:
  // Sees the start and each iterate.
  using Visit = std::function<void(const Numbers&)>;

  InteriorRun(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter);

  // Until the error of the answer is below `accuracy`, or `steps` has risen to `most_steps`.
  PathEnd follow(double accuracy, Index& steps, Index most_steps, const Visit& visit);
  // Tries to make the answer exact.
  void polish();

  const PrimalDual& best() const { return best_; }
  const OptimalityErrors& errors() const { return errors_; }
  PrimalDual latest() const { return unscaled(path_.point()); }
  // Of the best iterate.
  const std::vector<Place>& places() const { return places_; }
  // In about nanoseconds.
  double work_of_step() { return path_.system().work_of_step(); }

 private:
  PrimalDual unscaled(PrimalDual point) const;
  // Keeps the point if its error is below `to_beat`.
  void offer(const PrimalDual& scaled_point, double to_beat);
  bool has_run_away() const;

  const QuadraticModel& model_;
  int patience_;
  Scaling units_;
  Limiter& limiter_;
  QuadraticModel scaled_;
  PathFollower path_;
  bool started_ = false;
  PrimalDual best_;
  PrimalDual best_scaled_;
  std::vector<Place> places_;
  OptimalityErrors errors_{kInfinity, kInfinity, kInfinity};
};

}  // namespace optimlab::linear
