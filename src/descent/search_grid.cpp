#include "descent/line_search.h"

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

}  // namespace optimlab
