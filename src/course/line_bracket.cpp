// The rules that shrink an interval around the minimum of a function with a single dip.
#include <vector>

#include "course/line_search.h"
#include "course/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostFibonacciPoints = 40;

// A segment with several dips can lead a rule to one that is worse than the start. Near enough to
// the start there is only one.
template <class Rule>
void on_shrinking_segments(Line& line, const Rule& rule) {
  for (double reach = 1; !line.negligible(reach); reach *= lecture::kFirstTrial) {
    rule(reach);
    if (line.best().t > 0 || !line.descends()) return;
  }
}

// Each round keeps one inner point, and share(round) says where in the interval the other goes.
template <class Share>
void section(Line& line, double reach, Index points, const Share& share) {
  double low = 0;
  double high = reach;
  const auto trial = [&](double t) {
    line.note_bracket(low, high);
    return Line::Trial{t, line.value(t)};
  };
  Line::Trial left = trial(high - share(0) * high);
  if (points == 1) return;
  Line::Trial right = trial(share(0) * high);
  for (Index round = 1; round + 2 <= points; ++round) {
    if (left.f <= right.f) {
      high = right.t;
      right = left;
      left = trial(high - share(round) * (high - low));
    } else {
      low = left.t;
      left = right;
      right = trial(low + share(round) * (high - low));
    }
    if (high - low < 2 * lecture::kFinestByValues * reach) return line.note_resolved();
  }
}

}  // namespace

void search_golden(Line& line, const LineSearch& search) {
  on_shrinking_segments(line, [&](double reach) {
    section(line, reach, search.points, [](Index) { return (std::sqrt(5.0) - 1) / 2; });
  });
}

void search_fibonacci(Line& line, const LineSearch& search) {
  const Index points = std::min(search.points, kMostFibonacciPoints);
  std::vector<double> numbers = {1, 1};
  for (Index k = 2; k <= points; ++k) numbers.push_back(numbers[k - 1] + numbers[k - 2]);
  const auto share = [&](Index round) {
    return std::max(numbers[points - round - 1] / numbers[points - round], lecture::kBesideMiddle);
  };
  on_shrinking_segments(line, [&](double reach) { section(line, reach, points, share); });
}

void search_bisection(Line& line, const LineSearch& search) {
  on_shrinking_segments(line, [&](double reach) {
    double low = 0;
    double high = reach;
    for (Index round = 0; round < search.points; ++round) {
      const double t = (low + high) / 2;
      line.note_bracket(low, high);
      const Line::Trial middle{t, line.value(t)};
      const double slope = middle.f == kInfinity ? kInfinity : line.slope(middle);
      line.prefer(middle);
      (slope < 0 ? low : high) = t;
      if (slope == 0 || high - low < lecture::kFinestBySlopes * reach) return line.note_resolved();
    }
  });
}

}  // namespace optimlab
