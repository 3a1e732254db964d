#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/method.h"
#include "course/penalty_function.h"

namespace optimlab {

// Each step minimises f plus a penalty without constraints, from the last step's point, and then
// raises the penalty's weight.
class PenaltyMethod final : public Method {
 public:
  struct Settings {
    Penalty kind = Penalty::Quadratic;
    double weight = 1;
    double growth = 1;
    // Moves the point downhill while `goes_on`, and tells whether it has reached a minimum.
    std::function<bool(Objective&, Point&, const std::function<bool()>& goes_on)> inner_solver;
  };

  PenaltyMethod(Constrained& problem, const Point& start, Vector start_values, Settings settings);

  Step step(const Point& current, Point& next) override;
  bool feasible() const override { return violation() == 0; }
  bool finishes_by_itself() const override { return true; }
  std::vector<std::string> note_names() const override { return {"weight_k", "violation_k"}; }
  const double* notes() const override { return notes_.data(); }
  Outcome review(Outcome outcome, RunState& state) override;

  // The last minimiser, which is the method's answer although it may break a constraint. Its value
  // is NaN if there is none, or if no weight has brought it near to feasible.
  const Point& latest() const { return latest_; }
  double violation() const { return notes_[1]; }
  // Those of the KKT test, bounds included, once that has passed.
  const Vector& multipliers() const { return certified_; }

 private:
  std::optional<Vector> minimize(PenaltyFunction& function, const Vector& from);
  bool is_optimal(const Point& current);
  bool has_ended(const Point& current);

  Constrained& problem_;
  Point start_;
  Settings settings_;
  double weight_;
  Vector values_;     // of the constraints
  Vector estimates_;  // of the multipliers
  Point latest_;
  bool ran_away_ = false;
  std::array<double, 2> notes_;
  Vector certified_;
  std::optional<Outcome> objection_;  // to the last point that was tested
  std::optional<Outcome> outcome_;
};

}  // namespace optimlab
