#include "local/quasi_newton.h"

#include <cmath>

#include "local/tolerances.h"
#include "verify/curvature.h"

namespace optimlab {

bool QuasiNewton::advance(const Point& current, Point& next) {
  if (gradient_.size() == 0) {
    gradient_.resize(current.x.size());
    objective_.gradient(current, gradient_);
    first_value_ = current.f;
  }
  if (settled_) return false;
  if (try_step(current, next)) return true;
  if (!informed_) return false;
  model_->forget();
  informed_ = false;
  return try_step(current, next);
}

void QuasiNewton::start_anew(double reach, bool remembers) {
  gradient_.resize(0);
  settled_ = false;
  reach_ = reach;
  informed_ = informed_ && remembers;
  if (!informed_) model_->forget();
}

double QuasiNewton::free_slope(const Vector& x) const {
  if (gradient_.size() == 0) return kInfinity;
  Vector slope = gradient_;
  objective_.box().drop_held(x, slope);
  return slope.lpNorm<Eigen::Infinity>();
}

void QuasiNewton::note_search(Steps& working, const Point& current) const {
  const double sign = objective_.sign();
  Vector free_gradient = gradient_;
  objective_.box().drop_held(current.x, free_gradient);
  working.note_vector("gradient", free_gradient, sign);
  if (informed_) working.note_columns("inverse", model_->matrix(), sign);
  working.note_vector("direction", direction_);
  working.note_row("constants", {tol::kSufficientFall, tol::kFlattenedSlope});
  double rate = 0;
  for (const WolfeSearch::Trial& trial : trials_) {
    const bool fell = std::isfinite(trial.slope);
    working.note_row("trials", {trial.t, sign * trial.f, sign * trial.slope});
    working.note_row("tests", {sign * trial.limit, fell ? static_cast<double>(trial.flat) : kNaN});
    if (fell) rate = trial.t;
  }
  working.note("rate", rate);
  working.note_vector("next_gradient", next_gradient_, sign);
}

bool QuasiNewton::try_step(const Point& current, Point& next) {
  const Box& box = objective_.box();
  direction_ = gradient_;
  box.drop_held(current.x, direction_);
  if (informed_) model_->multiply(direction_);
  objective_.limiter().tick(model_->work());
  direction_ = -direction_;
  for (Index i = 0; box.bounded() && i < direction_.size(); ++i) {
    if (box.holds(i, current.x[i], gradient_[i]) || box.holds(i, current.x[i], -direction_[i]))
      direction_[i] = 0;
  }
  const double slope = gradient_.dot(direction_);
  if (!(slope < 0) || !std::isfinite(slope)) return false;
  double first_trial = informed_ ? 1 : 0.5 / step_share(objective_, current.x, direction_);
  if (reach_ < kInfinity && !informed_) first_trial = reach_ / direction_.lpNorm<Eigen::Infinity>();
  Steps* const working = open_working();
  // Differences may widen the sizes during the search.
  const Vector sizes =
      working != nullptr && !informed_ ? objective_.magnitudes(current.x) : Vector();
  trials_.clear();
  if (!search_.run(current, gradient_, direction_, first_trial, next, next_gradient_,
                   working != nullptr ? &trials_ : nullptr))
    return false;
  if (working != nullptr) note_search(*working, current);
  if (working != nullptr && !informed_) working->note_vector("sizes", sizes);

  s_ = next.x - current.x;
  y_ = next_gradient_ - gradient_;
  for (Index i = 0; box.bounded() && i < s_.size(); ++i) {
    if (s_[i] == 0) y_[i] = 0;
  }
  // The last digits are left to the Newton step that the optimality test takes anyway.
  const double fall = current.f - next.f;
  const bool slight = fall <= tol::kQuasiNewtonFall * std::abs(next.f) ||
                      fall <= tol::kQuasiNewtonVanishingFall * (first_value_ - next.f);
  settled_ = informed_ && slight && step_share(objective_, next.x, s_) < tol::kQuasiNewtonStep;
  const double s_dot_y = s_.dot(y_);
  if (s_dot_y > 0 && std::isnormal(s_dot_y)) {
    model_->learn(s_, y_, s_dot_y);
    informed_ = true;
    if (working != nullptr) working->note_columns("updated", model_->matrix(), objective_.sign());
  }
  if (working != nullptr) {
    working->note_vector("s", s_);
    working->note_vector("y", y_, objective_.sign());
  }
  gradient_.swap(next_gradient_);
  return true;
}

}  // namespace optimlab
