#pragma once

#include <functional>
#include <vector>

#include "core/history.h"
#include "core/method.h"
#include "core/objective.h"
#include "core/stopping.h"

namespace optimlab {

// Runs any Method: checks and accepts its steps, keeps the history and the best point, and
// applies the stopping rules. Its state stays valid if an exception passes through run().
class Driver {
 public:
  // Sees each iterate, the start included, and returns true to stop the run.
  using Observer = std::function<bool(const RunState&)>;

  Driver(Objective& objective, Method& method, const Stopping& stopping, History& history,
         const Point& start, Observer observer);

  Outcome run();
  // For a method that passes several iterates within one step. Throws Halt if the run is to end.
  void visit(const Point& point);
  const RunState& state() const { return state_; }

 private:
  Outcome iterate();
  std::string reached_target() const;
  bool took_ordinary_steps();
  void accept();
  void note(const Point& reached, const char* action);
  void record();

  Objective& objective_;
  Method& method_;
  Stopping stopping_;
  History& history_;
  Observer observer_;
  RunState state_;
  Point next_;
  bool unwatched_;  // no rule but the limits needs to see each step
  std::vector<double> batch_;
};

}  // namespace optimlab
