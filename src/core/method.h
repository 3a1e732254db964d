#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/algebra.h"
#include "core/status.h"
#include "core/steps.h"

namespace optimlab {

enum class Step : std::uint8_t {
  Moved,     // `next` holds a new point, for the driver to check and accept
  Rejected,  // the point stays this time
  Finished,  // the method has its answer, and review() says what it is worth
  Stuck      // the point stays, and would at every later step
};

// The step a method last tried, which for a stuck method is not the zero step it took.
struct Attempt {
  double length = 0;
  // The fall in f that the gradient predicted. It exposes a step across a valley, where f
  // barely changes although the point is far from stationary.
  double promise = 0;
};

// Where a run stands.
struct RunState {
  Point current;
  Point best;
  Point start;
  Index iterations = 0;
  Index moves = 0;
  bool stuck = false;
  bool finished = false;
  bool found_feasible = true;
  bool met_target = false;
};

// An iterative method: its state and one step. The driver does everything else.
class Method {
 public:
  virtual ~Method() = default;

  // Proposes the iterate after `current`. Throws Halt when the method has failed.
  virtual Step step(const Point& current, Point& next) = 0;

  // For when nothing watches the single steps: up to `most` of them at once, as rows of the point
  // and the user's value. Each is a move that step() would make. Returns how many there are.
  virtual Index ordinary_steps(const Point& /*current*/, Index /*most*/, double* /*rows*/) {
    return 0;
  }

  // Asked only for stopping rules, after step() and before the driver accepts `next`.
  virtual Attempt attempt(const Point& current, const Point& next) const {
    return {safe_norm(next.x - current.x), 0};
  }
  virtual double gradient_norm(const Point& /*current*/) { return kNaN; }

  // The driver has replaced the current point.
  virtual void moved() {}

  // Whether the current point meets the constraints, and so can be the best one.
  virtual bool feasible() const { return true; }

  // For a method that chooses among several.
  virtual std::string name() const { return ""; }

  // Extra history columns, and their values for the latest step.
  virtual std::vector<std::string> note_names() const { return {}; }
  virtual const double* notes() const { return nullptr; }

  // Whether it has a convergence test of its own, so that the length of a run is unknown.
  virtual bool finishes_by_itself() const { return false; }

  // Once it has finished, whether another method could not do better.
  virtual bool has_last_word() const { return true; }

  // What to try after a step to where f is not finite.
  virtual std::string divergence_advice() const { return "try another start"; }

  // The last word on a run that met a stopping rule, got stuck or finished.
  virtual Outcome review(Outcome outcome, RunState& /*state*/) { return outcome; }

  // What step() notes here, in the user's sign, is what show_steps() explains. The driver begins
  // and ends each step, and adds the point that it led to.
  Steps& working() { return working_; }

  // Whether the step that ended the run, without a move, has a working that is worth keeping.
  bool told_last_step() const { return told_last_step_; }

 protected:
  void tell_last_step() { told_last_step_ = true; }

 private:
  Steps working_;
  bool told_last_step_ = false;
};

}  // namespace optimlab
