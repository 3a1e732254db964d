#include "course/line_descent.h"

#include <cmath>

#include "verify/curvature.h"

namespace optimlab {

namespace {
constexpr std::size_t kMostNotedTrials = 10000;
}  // namespace

Step LineDescent::search_along(const Vector& direction, const Point& current, Point& next,
                               bool last_resort) {
  rate_ = 0;
  double full_rate = max_rate_;
  if (max_rate_ == kInfinity) {
    // A segment about as long as x makes the search independent of the units of f.
    const double share = step_share(objective(), current.x, direction);
    full_rate = std::isnormal(share) ? std::ldexp(1.0, -std::ilogb(share)) : 1;
    search_.longest = lecture::kLongest;
  }
  far_end_ = current.x + full_rate * direction;
  if (far_end_ == current.x) return last_resort ? Step::Stuck : Step::Rejected;
  Line line(objective(), current, far_end_, full_rate * gradient(current).dot(direction));
  trials_.clear();
  if (working().open()) line.record_into(trials_, kMostNotedTrials);
  search_.run(line);
  note_search(line, full_rate);
  if (line.best().t == 0 && (search_.is_random() || !last_resort)) return Step::Rejected;
  if (line.best().t == 0) return give_up(current, line.point(line.shortest()));
  rate_ = full_rate * line.best().t;
  working().note("rate", rate_);
  next.x = line.point(line.best().t);
  next.f = line.best().f;
  return Step::Moved;
}

void LineDescent::note_search(const Line& line, double full_rate) {
  const double sign = objective().sign();
  for (const Line::Visit& trial : trials_) {
    working().note_row("trials",
                       {full_rate * trial.t, sign * trial.f, sign * trial.slope / full_rate});
    if (search_.is_inexact()) working().note_row("tests", {sign * trial.limit, trial.flat});
  }
  for (const Line::Trial& node : line.parabola())
    working().note_row("parabola", {full_rate * node.t, sign * node.f});
}

std::string LineDescent::divergence_advice() const {
  return max_rate_ == kInfinity ? "try another start" : "try a smaller `a` or another start";
}

std::string LineDescent::stall_advice() const {
  if (search_.is_inexact() || max_rate_ == kInfinity) {
    return "the line search finds no step that improves f enough, so f may not be smooth here; "
           "try `minimize()`";
  }
  return "no point that the line search tried improves f, so its grid is too coarse; try a "
         "larger `g` or a smaller `a`";
}

}  // namespace optimlab
