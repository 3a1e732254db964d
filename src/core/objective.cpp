#include "core/objective.h"

#include <algorithm>

#include "core/slope_check.h"
#include "core/status.h"

namespace optimlab {

Objective::Objective(Function& function, const Box& box, const Vector& start, bool maximize,
                     double max_evaluations, Limiter& limiter)
    : function_(function),
      box_(box),
      limiter_(limiter),
      differences_(box, start),
      sign_(maximize ? -1 : 1),
      cost_(function.cost() + start.size()),
      max_evaluations_(max_evaluations),
      check_due_(function.trust() == Trust::Branched) {}

void Objective::halt_at_limit() const {
  throw Halt{{Status::EvaluationLimit, "The limit of " + brief(max_evaluations_) +
                                           " evaluations was reached; raise `max_evals` to go "
                                           "further."}};
}

bool Objective::own_gradient(const Vector& x, Vector& result) {
  if (dropped_ || !function_.gradient(x, result)) return false;
  if (maximizing()) result = -result;
  return true;
}

bool Objective::drop_wrong_gradient(const Point& at) {
  check_due_ = false;
  Vector own(at.x.size());
  if (trust() < Trust::Branched || !has_gradient() || !own_gradient(at.x, own)) return false;
  const auto values = [this](const Vector& x, Vector& out) {
    // A program's check of its own gradient is part of that gradient, which is no evaluation.
    const bool counts = trust() == Trust::Given;
    if (!counts) limiter_.tick(cost_);
    out[0] = counts ? value(x) : sign_ * function_.value(x);
  };
  dropped_ =
      contradicts(values, box_, at.x, Vector::Constant(1, at.f), magnitudes(at.x), own.transpose());
  return dropped_;
}

Index Objective::descend(const Vector& x, double rate, Index most, double* rows) {
  if (box_.bounded() || dropped_) return 0;
  most = static_cast<Index>(std::min(static_cast<double>(most), evaluations_left()));
  const Index count = function_.descend(x, sign_ * rate, most, rows);
  count_finished(count);
  return count;
}

void Objective::gradient(const Point& at, Vector& result) {
  if (check_due_) drop_wrong_gradient(at);
  if (own_gradient(at.x, result)) return;
  differences_.gradient([this](const Vector& x) { return value(x); }, at, result);
}

void Objective::hessian(const Point& at, Matrix& result) {
  const Index n = at.x.size();
  result.resize(n, n);
  if (!dropped_ && function_.hessian(at.x, result)) {
    result *= sign_;
    return;
  }
  Vector centre(n);
  if (!own_gradient(at.x, centre)) {
    differences_.hessian([this](const Vector& x) { return value(x); }, at, result);
    return;
  }
  const auto slope = [this](const Vector& x, Vector& gradient) {
    limiter_.tick(cost_);
    if (!own_gradient(x, gradient)) gradient.setConstant(kNaN);
  };
  differences_.jacobian(slope, at.x, centre, result);
  result = ((result + result.transpose()) / 2).eval();
}

}  // namespace optimlab
