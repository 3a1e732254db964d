#include "core/sum_of_squares.h"

#include <utility>

#include "core/factorizations.h"

namespace optimlab {

const Vector& SumOfSquares::residuals_at(const Vector& x) {
  if (sloped_at_.size() > 0 && sloped_at_ == x) return sloped_values_;
  if (valued_at_.size() == 0 || valued_at_ != x) {
    valued_at_.resize(0);
    values_.resize(function_.size());
    function_.values(x, values_);
    valued_at_ = x;
  }
  return values_;
}

bool SumOfSquares::find_jacobian(const Vector& x) {
  if (sloped_at_.size() == 0 || sloped_at_ != x) {
    sloped_at_.resize(0);
    sloped_values_ = residuals_at(x);
    if (!all_finite(sloped_values_)) return false;
    jacobian_ = residuals_.jacobian(x, sloped_values_);
    sloped_at_ = x;
  }
  return jacobian_.allFinite();
}

bool SumOfSquares::values(const Vector& x, Vector& result) {
  result = residuals_at(x);
  return all_finite(result);
}

bool SumOfSquares::jacobian(const Vector& x, Matrix& result) {
  if (!find_jacobian(x)) return false;
  result = jacobian_;
  return true;
}

void SumOfSquares::use_forward_differences(bool forward) {
  if (std::exchange(residuals_.forward_differences, forward) != forward) sloped_at_.resize(0);
}

bool SumOfSquares::gradient(const Vector& x, Vector& result) {
  if (!find_jacobian(x)) return false;
  for (Index j = 0; j < x.size(); ++j) result[j] = 2 * jacobian_.col(j).dot(sloped_values_);
  return true;
}

bool SumOfSquares::gauss_newton(const Vector& x, Matrix& result) {
  if (!find_jacobian(x)) return false;
  result = 2 * product(jacobian_.transpose(), jacobian_, limiter_);
  return result.allFinite();
}

bool SumOfSquares::hessian(const Vector& x, Matrix& result) {
  if (!gauss_newton(x, result)) return false;
  residuals_.add_hessian(x, 2 * sloped_values_, result);
  return result.allFinite();
}

}  // namespace optimlab
