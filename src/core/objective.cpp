#include "core/objective.h"

#include "core/status.h"

namespace optimlab {

Objective::Objective(Function& function, const Box& box, const Vector& start, bool maximize,
                     double max_evaluations, Watch& watch)
    : function_(function),
      box_(box),
      watch_(watch),
      differences_(box, start),
      sign_(maximize ? -1 : 1),
      cost_(function.cost() + start.size()),
      max_evaluations_(max_evaluations) {}

void Objective::halt_at_limit() const {
  throw Halt{{Status::EvaluationLimit, "The limit of " + brief(max_evaluations_) +
                                           " evaluations was reached; raise `max_evals` to go "
                                           "further."}};
}

bool Objective::own_gradient(const Vector& x, Vector& result) {
  if (!function_.gradient(x, result)) return false;
  if (maximizing()) result = -result;
  return true;
}

void Objective::gradient(const Point& at, Vector& result) {
  if (own_gradient(at.x, result)) return;
  differences_.gradient([this](const Vector& x) { return value(x); }, at, result);
}

void Objective::hessian(const Point& at, Matrix& result) {
  const Index n = at.x.size();
  result.resize(n, n);
  if (function_.hessian(at.x, result)) {
    result *= sign_;
    return;
  }
  Vector centre(n);
  if (!own_gradient(at.x, centre)) {
    differences_.hessian([this](const Vector& x) { return value(x); }, at, result);
    return;
  }
  const auto slope = [this](const Vector& x, Vector& gradient) {
    watch_.tick(cost_);
    if (!own_gradient(x, gradient)) gradient.setConstant(kNaN);
  };
  differences_.jacobian(slope, at.x, centre, result);
  result = ((result + result.transpose()) / 2).eval();
}

}  // namespace optimlab
