// The rules that accept the first step that is good enough. They begin at t = 1.
#include <cmath>

#include "course/line_search.h"
#include "course/tolerances.h"

namespace optimlab {

namespace {

// Armijo's condition: f falls by at least a share of what the slope at the start promises.
bool falls_enough(Line& line, const Line::Trial& trial, double share, double start_slope) {
  const double limit = line.start().f + share * trial.t * start_slope;
  line.note_limit(trial, limit);
  return trial.f <= limit && trial.f < line.start().f;
}

}  // namespace

// Backtracks until Armijo's condition holds.
void search_armijo(Line& line, const LineSearch& search) {
  const double start_slope = line.slope(line.start());
  for (double t = 1; start_slope < 0 && !line.negligible(t);) {
    const Line::Trial trial{t, line.value(t)};
    if (falls_enough(line, trial, search.armijo_constant, start_slope)) return line.choose(trial);
    t *= search.backtrack_factor;
  }
  line.choose(line.start());
}

// The strong Wolfe conditions also ask for a slope that has flattened. The step doubles until one
// is too long, and then the interval between too short and too long is halved.
void search_wolfe(Line& line, const LineSearch& search) {
  const double start_slope = line.slope(line.start());
  Line::Trial fallback = line.start();  // at a kink, no step need meet both conditions
  double low = 0;
  double high = kInfinity;
  for (double t = 1; start_slope < 0 && t < lecture::kLongest && !line.negligible(t);) {
    const Line::Trial trial{t, line.value(t)};
    bool too_short = false;
    if (falls_enough(line, trial, search.armijo_constant, start_slope)) {
      const double slope = line.slope(trial);
      const bool flat = std::abs(slope) <= search.wolfe_constant * -start_slope;
      line.note_flat(flat);
      if (flat) return line.choose(trial);
      if (trial.f < fallback.f) fallback = trial;
      too_short = slope < 0;
    }
    (too_short ? low : high) = t;
    if (high - low < lecture::kFinestBySlopes * low) break;
    t = high < kInfinity ? (low + high) / 2 : 2 * t;
  }
  line.choose(fallback);
}

}  // namespace optimlab
