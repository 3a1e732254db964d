#include "course/line_search.h"
#include "course/tolerances.h"

namespace optimlab {

namespace {

constexpr int kMostRefinements = 200;

struct Sample {
  Line::Trial trial;
  double slope = kNaN;
};

Sample sample(Line& line, double t) {
  const Line::Trial trial{t, line.value(t)};
  return {trial, trial.f == kInfinity ? kNaN : line.slope(trial)};
}

bool still_descending(const Sample& from, const Sample& to) {
  return to.slope < 0 &&
         to.trial.f <= from.trial.f + lecture::kEqualValues * std::abs(from.trial.f);
}

}  // namespace

// Brackets the first minimum along the line, then solves df/dt = 0 by safeguarded secants.
void search_exactly(Line& line, const LineSearch& search) {
  Sample low{line.start(), line.slope(line.start())};
  if (!(low.slope < 0)) return;
  const double flat =
      lecture::kFlatEnough * std::min(-low.slope, std::numeric_limits<double>::max());

  Sample high = sample(line, lecture::kFirstTrial);
  while (still_descending(low, high)) {
    if (high.trial.t >= search.longest) return line.note_resolved();
    low = high;
    high = sample(line, 2 * low.trial.t);
  }

  bool bisect = false;
  for (int round = 0; round < kMostRefinements; ++round) {
    const double width = high.trial.t - low.trial.t;
    if (width <= lecture::kFinestBySlopes * high.trial.t || line.negligible(high.trial.t))
      return line.note_resolved();
    double share = low.slope / (low.slope - high.slope);
    if (bisect || !(share > 0 && share < 1)) share = 0.5;
    line.note_bracket(low.trial.t, high.trial.t);
    const Sample inner = sample(line, low.trial.t + share * width);
    if (std::abs(inner.slope) <= flat) {
      line.prefer(inner.trial);
      if (line.best().t == inner.trial.t) {
        // Doubling may have hit the minimum itself, which the inner points only approach.
        if (std::abs(high.slope) < std::abs(inner.slope)) line.prefer(high.trial);
        return line.note_resolved();
      }
    }
    (still_descending(low, inner) ? low : high) = inner;
    bisect = high.trial.t - low.trial.t > width / 2;
  }
}

}  // namespace optimlab
