#pragma once

#include <memory>

#include "core/mapping.h"
#include "core/residuals.h"

namespace optimlab {

// The sum of the squares of residuals that any engine gives. Their Jacobian serves the gradient and
// the Gauss-Newton matrix alike, and differences of residuals are far more accurate than those of
// the sum.
class SumOfSquares final : public Function, public Residuals {
 public:
  SumOfSquares(VectorFunction& residuals, const Box& box, const Vector& start, Limiter& limiter)
      : function_(residuals), residuals_(&residuals, box, start, limiter), limiter_(limiter) {}

  double value(const Vector& x) override { return residuals_at(x).squaredNorm(); }
  bool gradient(const Vector& x, Vector& result) override;
  bool hessian(const Vector& x, Matrix& result) override;
  Index squares(double /*sign*/) override { return residuals_.size(); }
  bool gauss_newton(const Vector& x, Matrix& result) override;
  bool has_gradient() const override { return true; }
  Trust trust() const override { return residuals_.trust(); }
  Index cost() const override { return function_.cost(); }
  Residuals* residuals() override { return compiled ? compiled.get() : this; }

  bool values(const Vector& x, Vector& result) override;
  bool jacobian(const Vector& x, Matrix& result) override;
  bool is_costly() const override { return true; }
  void use_forward_differences(bool forward) override;

  // The same residuals, where a program computes them without R.
  std::unique_ptr<Residuals> compiled;

  // Saves the evaluation at a point where the caller has made it.
  void remember(const Vector& x, const Vector& values) {
    valued_at_ = x;
    values_ = values;
  }

  // For counting the evaluations that derivatives take. The caller of value() counts its own.
  void on_difference(std::function<void()> count) { residuals_.on_evaluation = std::move(count); }

 private:
  const Vector& residuals_at(const Vector& x);
  bool find_jacobian(const Vector& x);

  VectorFunction& function_;
  Mapping residuals_;
  Limiter& limiter_;
  Vector valued_at_;
  Vector values_;
  Vector sloped_at_;
  Vector sloped_values_;
  Matrix jacobian_;
};

}  // namespace optimlab
