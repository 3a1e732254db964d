#pragma once

#include <optional>
#include <string>

#include "linear/conflict.h"
#include "linear/solve_qp.h"
#include "local/constrained_method.h"
#include "solve/stated_model.h"

namespace optimlab {

// What only the solvers of models can tell. It is up to date even if an exception ends the run.
struct ModelFindings {
  const char* kind = nullptr;  // null unless a solver took the model
  Index work = 0;              // pivots, steps or nodes
  Point incumbent;             // for a run that is cut short
  linear::Numbers ray;
  linear::Conflict conflict;
  linear::MilpResult search;
};

// Solves a linear, integer linear or convex quadratic problem in one step, and then checks the
// claim on the problem's own functions.
class ModelMethod final : public ConstrainedMethod {
 public:
  ModelMethod(const Problem& problem, ModelFindings& findings);

  Step step(const Point& current, Point& next) override;
  Outcome review(Outcome outcome, RunState& state) override;
  std::string name() const override { return name_; }

 private:
  struct Answer {
    Outcome outcome;
    linear::LpResult result;
    Point point;  // with the value of the user's f, if the result has one
    double violation = 0;
    bool feasible = false;
    double terms = 0;
  };

  std::optional<Answer> solve_accurately();
  std::optional<Answer> solve(const StatedModel& stated);
  bool run_solver(const StatedModel& stated, linear::QpResult& result);
  void run_simplex(const StatedModel& stated, Index most_pivots, linear::LpResult& result);
  void judge(const StatedModel& stated, Answer& answer) const;
  void certify(const StatedModel& stated, const linear::LpResult& result);
  void show(const linear::Numbers& x);
  Point own_point(const linear::Numbers& x) const;

  const Problem& problem_;
  Objective& objective_;
  ModelFindings& findings_;
  bool start_is_feasible_;
  std::string name_ = "auto";
  Vector last_shown_;
  Point answer_;
};

}  // namespace optimlab
