#pragma once

#include <array>
#include <cmath>

#include "core/method.h"
#include "core/objective.h"
#include "core/random.h"

namespace optimlab {

struct AnnealingSettings {
  Vector radius;
  double temperature = 1;
  double cooling = 1;
};

// Metropolis steps in a box around the point, with geometric cooling. Each step draws one
// number for each variable, evaluates f, then draws one more, whatever f turned out to be.
class Annealing final : public Method {
 public:
  Annealing(Objective& objective, Random& random, AnnealingSettings settings)
      : objective_(objective), random_(random), settings_(std::move(settings)) {}

  Step step(const Point& current, Point& next) override {
    for (Index i = 0; i < current.x.size(); ++i) {
      next.x[i] = current.x[i] + random_.uniform(-settings_.radius[i], settings_.radius[i]);
    }
    const bool allowed = all_finite(next.x) && objective_.box().contains(next.x);
    next.f = allowed ? objective_.value(next.x) : kNaN;
    const double chance = acceptance_chance(current.f, next.f);
    notes_ = {chance, settings_.temperature};
    settings_.temperature *= settings_.cooling;
    return random_.uniform(0, 1) < chance ? Step::Moved : Step::Rejected;
  }

  std::vector<std::string> note_names() const override { return {"A_k", "t_k"}; }
  const double* notes() const override { return notes_.data(); }

  Outcome review(Outcome outcome, RunState& state) override {
    if (state.met_target) return outcome;
    // One short random move is no evidence of an optimum.
    if (outcome.status == Status::Converged) return {Status::Stopped, outcome.message};
    if (state.iterations > 0 && state.moves == 0) {
      return {Status::Stalled,
              "Nothing moved: every candidate was refused; try a smaller `d` or a higher `t0`."};
    }
    return outcome;
  }

 private:
  double acceptance_chance(double f, double candidate) const {
    if (!std::isfinite(candidate)) return 0;
    if (candidate <= f) return 1;
    const double exponent = -(candidate - f) / settings_.temperature;
    // exp() is slow where it underflows, which is at nearly every step of a cold run.
    return exponent < -746 ? 0 : std::exp(exponent);
  }

  Objective& objective_;
  Random& random_;
  AnnealingSettings settings_;
  std::array<double, 2> notes_{};
};

}  // namespace optimlab
