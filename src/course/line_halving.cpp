// Baumann's two rules. They begin at t = 1 and may pass it.
#include <optional>
#include <utility>

#include "course/line_search.h"
#include "course/tolerances.h"

namespace optimlab {

namespace {

// The trials at t and 2t, where the first improves on the start and the second is no better,
// unless that lies on a bound.
std::optional<std::pair<Line::Trial, Line::Trial>> halve_or_double(Line& line) {
  const auto trial = [&](double t) { return Line::Trial{t, line.value(t)}; };
  Line::Trial near = trial(1);
  Line::Trial far;
  while (!(near.f < line.start().f)) {
    if (line.negligible(near.t / 2)) return std::nullopt;
    far = std::exchange(near, trial(near.t / 2));
  }
  // A bound can keep the step from doubling, and then the two are its half and itself.
  if (const Vector whole = line.point(1); far.t == 0 && line.point(2) == whole)
    return std::make_pair(trial(0.5), near);
  if (far.t == 0) far = trial(2);
  while (far.f < near.f && far.t < lecture::kLongest) near = std::exchange(far, trial(2 * far.t));
  return std::make_pair(near, far);
}

}  // namespace

void search_halving(Line& line, const LineSearch& /*search*/) { halve_or_double(line); }

void search_parabola(Line& line, const LineSearch& /*search*/) {
  const auto trials = halve_or_double(line);
  if (!trials) return;
  const auto [near, far] = *trials;
  if (far.f < kInfinity) line.note_parabola(near, far);
  const double start = line.start().f;
  const double vertex =
      near.t / 2 * (3 * start - 4 * near.f + far.f) / (start - 2 * near.f + far.f);
  if (vertex > 0 && vertex < far.t && vertex != near.t) line.value(vertex);
}

}  // namespace optimlab
