#pragma once

#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "core/limiter.h"
#include "core/status.h"
#include "core/steps.h"

namespace optimlab {

constexpr int kNone = -1;

// A position as a table of steps shows it: counted from 1, and missing if there is none.
inline double shown(Index position) { return position < 0 ? kNaN : position + 1.0; }

// The solutions that a run passed through.
struct Iterates {
  bool given_up = false;
  std::vector<double> x_hist;  // iterate after iterate
  std::vector<double> f_hist;
};

// What every combinatorial method works on. It keeps `x` and `f` fit to be reported whenever it
// calls the limiter, which may end the run by throwing.
class Run {
 public:
  Run(Limiter& timer, double* solution, Index length) : limiter(timer), x(solution), size(length) {}

  Limiter& limiter;
  double* x;
  Index size;
  double f = 0;
  Index iterations = 0;
  Index evaluations = 0;
  Outcome outcome;
  Steps steps;
  Iterates iterates;

  bool tracing() const { return steps.wanted(); }

  void evaluate(Index count) {
    evaluations += count;
    limiter.tick(kWorkPerEvaluation * (count + 1));
  }

  // Every step has the same `cells`, which these name, and may have a list such as a path.
  void name_columns(std::initializer_list<const char*> names);
  void add_step(const char* action, std::initializer_list<double> cells,
                const std::vector<int>& list = {});
  std::vector<std::vector<int>> lists() const;
  void add_iterate();

  // Counts a step, and if tracing records it with the solution it led to.
  void step(const char* action, std::initializer_list<double> cells) {
    ++iterations;
    if (!tracing()) return;
    add_step(action, cells);
    add_iterate();
  }

  void finish(Status status, std::string message) { outcome = {status, std::move(message)}; }

 private:
  static constexpr Index kWorkPerEvaluation = 4;

  std::vector<const char*> columns_;
};

}  // namespace optimlab
