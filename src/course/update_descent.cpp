#include "course/update_descent.h"

#include <algorithm>
#include <cmath>

namespace optimlab {

void UpdateDescent::take_gradient(const Point& current) {
  Point ahead{update_->look_from(current.x)};
  objective().box().project(ahead.x);
  if (ahead.x == current.x) {
    slope_ = gradient(current);
    return;
  }
  working().note_vector("ahead", ahead.x);
  ahead.f = all_finite(ahead.x) ? objective().value(ahead.x) : kNaN;
  if (std::isfinite(ahead.f)) objective().gradient(ahead, slope_);
  objective().box().drop_held(ahead.x, slope_);
  if (!std::isfinite(ahead.f) || !all_finite(slope_)) {
    throw Halt{{Status::Diverged, "f or its gradient is not finite at the look-ahead point; " +
                                      divergence_advice() + "."}};
  }
}

Step UpdateDescent::step(const Point& current, Point& next) {
  take_gradient(current);
  working().note_vector("gradient", slope_, objective().sign());
  const Vector move = update_->move(slope_, working());
  working().note_vector("move", move);
  next.x = current.x + move;
  if (finish_step(current, next) == Step::Moved) return Step::Moved;
  // Momentum can halt the point, or press it against a bound, until the gradient has turned it.
  const bool will_turn = (slope_.array() != 0 && slope_.array().sign() * move.array() >= 0).any();
  return will_turn ? Step::Rejected : Step::Stuck;
}

// Where momentum turns round, a step is short although the slope is not. So the stopping rules also
// see the step that the gradient alone would make.
Attempt UpdateDescent::attempt(const Point& current, const Point& next) const {
  const Vector moved = next.x - current.x;
  const Vector pull = update_->rates().cwiseProduct(slope_);
  return {std::max(safe_norm(moved), safe_norm(pull)),
          std::max(-slope_.dot(moved), slope_.dot(pull))};
}

}  // namespace optimlab
