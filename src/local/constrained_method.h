#pragma once

#include <optional>

#include "core/method.h"
#include "core/objective.h"

namespace optimlab {

// What the methods for constraints share: their history, their multipliers and their last word.
class ConstrainedMethod : public Method {
 public:
  bool feasible() const override { return feasible_; }
  bool finishes_by_itself() const override { return true; }
  Outcome review(Outcome outcome, RunState& state) override;
  std::vector<std::string> note_names() const override { return {"violation_k"}; }
  const double* notes() const override { return &violation_; }

  // Those of the last test, bounds included, or none if there was no test.
  const Vector& multipliers() const { return certified_; }

  bool has_last_word() const override {
    return outcome_ && (outcome_->status != Status::Stalled || is_futile_);
  }

 protected:
  static const Outcome kNoKktPoint;
  static const Outcome kNoFeasiblePoint;

  static Outcome runaway(const Objective& objective);
  // Throws Halt once x or f has run off to infinity.
  static void check_for_runaway(const Objective& objective, const Point& start,
                                const Point& current);

  Vector certified_;
  double violation_ = 0;
  bool feasible_ = false;
  bool is_futile_ = false;
  std::optional<Outcome> outcome_;
};

}  // namespace optimlab
