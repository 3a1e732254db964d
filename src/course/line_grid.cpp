#include <unordered_set>

#include "course/line_search.h"

namespace optimlab {

namespace {

void scan(Line& line, Index points, bool stop_early) {
  const auto count = static_cast<double>(points);
  // If even the first grid point is outside f's domain, lay the grid over a shorter segment.
  double reach = 1;
  while (line.value(reach / count) == kInfinity) {
    reach /= std::max(count, 2.0);
    if (line.negligible(reach / count)) return;
  }
  if (stop_early && line.best().t == 0) return;
  for (Index i = 2; i <= points; ++i) {
    const double best_so_far = line.best().f;
    if (!(line.value(reach * (static_cast<double>(i) / count)) < best_so_far) && stop_early) return;
  }
}

}  // namespace

void search_grid(Line& line, const LineSearch& search) { scan(line, search.points, true); }

void search_full_grid(Line& line, const LineSearch& search) { scan(line, search.points, false); }

// Distinct grid points, by Floyd's sampling, which needs no list of them all.
void search_monte_carlo(Line& line, const LineSearch& search) {
  const auto count = static_cast<double>(search.points);
  for (double reach = 1; !line.negligible(reach); reach /= std::max(count, 2.0)) {
    std::unordered_set<Index> drawn;
    bool any_finite = false;
    for (Index top = search.points - search.samples + 1; top <= search.points; ++top) {
      Index point = 1 + static_cast<Index>(search.random->uniform(0, static_cast<double>(top)));
      if (!drawn.insert(point).second) drawn.insert(point = top);
      any_finite =
          line.value(reach * (static_cast<double>(point) / count)) < kInfinity || any_finite;
    }
    if (any_finite) return;
  }
}

}  // namespace optimlab
