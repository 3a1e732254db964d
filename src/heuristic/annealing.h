#pragma once

#include <array>
#include <cmath>

#include "core/method.h"
#include "core/objective.h"
#include "heuristic/cooling.h"
#include "heuristic/generator.h"

namespace optimlab {

inline Outcome review_annealing(Outcome outcome, const RunState& state) {
  if (state.met_target) return outcome;
  // One short random move is no evidence of an optimum.
  if (outcome.status == Status::Converged) return {Status::Stopped, outcome.message};
  if (state.iterations > 0 && state.moves == 0) {
    return {Status::Stalled,
            "Nothing moved: every candidate was refused; try a smaller `d` or a higher `t0`."};
  }
  return outcome;
}

struct AnnealingSettings {
  Vector radius;
  heuristic::Cooling cooling;
};

// The lecture's Metropolis steps in a box around the point. Each step draws one
// number for each variable, evaluates f, then draws one more, whatever f turned out to be.
class Annealing final : public Method {
 public:
  Annealing(Objective& objective, heuristic::Generator& random, AnnealingSettings settings)
      : objective_(objective), random_(random), settings_(std::move(settings)) {}

  Step step(const Point& current, Point& next) override {
    for (Index i = 0; i < current.x.size(); ++i) {
      const double radius = settings_.radius[i];
      const double move = radius == 0 ? 0 : random_.uniform(-radius, radius);
      next.x[i] = current.x[i] + random_.noted("draw_move", move);
    }
    const bool allowed = all_finite(next.x) && objective_.box().contains(next.x);
    next.f = allowed ? objective_.value(next.x) : kNaN;
    const double chance = std::isfinite(next.f) ? settings_.cooling.chance(next.f - current.f) : 0;
    notes_ = {chance, settings_.cooling.temperature};
    settings_.cooling.cool();
    const double draw = random_.uniform();
    random_.noted("draw_accepts", draw < chance);
    if (working().open()) {
      working().note_columns("candidates", next.x);
      working().note("values", objective_.sign() * next.f);
      working().note_vector("metropolis", std::array<double, 3>{notes_[1], chance, draw});
    }
    return draw < chance ? Step::Moved : Step::Rejected;
  }

  std::vector<std::string> note_names() const override { return {"A_k", "t_k"}; }
  const double* notes() const override { return notes_.data(); }

  Outcome review(Outcome outcome, RunState& state) override {
    return review_annealing(outcome, state);
  }

 private:
  Objective& objective_;
  heuristic::Generator& random_;
  AnnealingSettings settings_;
  std::array<double, 2> notes_{};
};

}  // namespace optimlab
