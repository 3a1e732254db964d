#pragma once

#include "core/algebra.h"
#include "core/box.h"
#include "core/differences.h"
#include "core/function.h"
#include "core/limiter.h"

namespace optimlab {

// What methods minimise. It flips the sign when the user maximises, counts and limits
// evaluations, and takes finite differences where the engine has no derivative.
class Objective {
 public:
  // The caller has evaluated f at `start`, which counts as the first evaluation.
  Objective(Function& function, const Box& box, const Vector& start, bool maximize,
            double max_evaluations, Limiter& limiter);

  double value(const Vector& x) {
    check_limits();
    const double f = function_.value(x);
    ++evaluations_;
    return sign_ * f;
  }

  // For evaluations made elsewhere: the limits are checked before each, and it counts once done.
  void check_limits() {
    if (evaluations_ >= max_evaluations_) halt_at_limit();
    limiter_.tick(cost_);
  }
  void count_finished(Index count) { evaluations_ += static_cast<double>(count); }
  double evaluations_left() const { return max_evaluations_ - evaluations_; }

  // Both at once, for an evaluation that cannot be cut short.
  void count_evaluation() {
    check_limits();
    ++evaluations_;
  }

  // As Function::descend(), whose values are in the user's sign.
  Index descend(const Vector& x, double rate, Index most, double* rows);

  void gradient(const Point& at, Vector& result);
  void hessian(const Point& at, Matrix& result);

  // Compares the engine's gradient with values of f, unless it is beyond doubt. If they disagree,
  // differences are taken from now on, and the answer is true.
  bool drop_wrong_gradient(const Point& at);
  bool dropped_gradient() const { return dropped_; }
  Trust trust() const { return dropped_ ? Trust::Given : function_.trust(); }

  // The number of squares that the objective adds up, or 0 if it is not known to be such a sum.
  Index squares() const { return dropped_ ? 0 : function_.squares(sign_); }
  Residuals* residuals() const { return squares() > 0 ? function_.residuals() : nullptr; }
  bool gauss_newton(const Vector& x, Matrix& result) {
    if (squares() == 0 || !function_.gauss_newton(x, result)) return false;
    result *= sign_;
    return true;
  }

  void stretch_differences(double factor) { differences_.stretch(factor); }
  bool narrow_differences(const Point& at, double rise) {
    return !has_gradient() &&
           differences_.narrow([this](const Vector& x) { return value(x); }, at, rise);
  }

  // Converts between the minimised value and the user's, in either direction.
  double sign() const { return sign_; }
  bool maximizing() const { return sign_ < 0; }
  bool has_gradient() const { return !dropped_ && function_.has_gradient(); }
  bool has_costly_hessian() const { return function_.has_costly_hessian(); }
  double evaluations() const { return evaluations_; }
  double magnitude(const Vector& x, Index i) const { return differences_.magnitude(x, i); }
  Vector magnitudes(const Vector& x) const { return differences_.magnitudes(x); }
  const Box& box() const { return box_; }
  Index cost() const { return cost_; }
  Limiter& limiter() const { return limiter_; }

 private:
  [[noreturn]] void halt_at_limit() const;
  bool own_gradient(const Vector& x, Vector& result);

  Function& function_;
  const Box& box_;
  Limiter& limiter_;
  Differences differences_;
  double sign_;
  Index cost_;
  double max_evaluations_;
  double evaluations_ = 1;
  bool check_due_;  // the first gradient of a program with branches is checked
  bool dropped_ = false;
};

}  // namespace optimlab
