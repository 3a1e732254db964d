#include "core/mapping.h"

#include <algorithm>

#include "core/slope_check.h"

namespace optimlab {

Vector Mapping::values(const Vector& x) {
  Vector result(size());
  if (size() == 0) return result;
  if (on_evaluation) on_evaluation();
  limiter_.tick(function_->cost());
  function_->values(x, result);
  return result;
}

bool Mapping::drop_wrong_jacobian(const Vector& x) {
  checked_ = true;
  Matrix own;
  if (trust() != Trust::Branched || !function_->jacobian(x, own)) return false;
  dropped_ = contradicts([this](const Vector& probe, Vector& out) { out = values(probe); },
                         differences_.box(), x, values(x), differences_.magnitudes(x), own);
  return dropped_;
}

bool Mapping::forward_jacobian(const Vector& x, const Vector& centre, Matrix& result) {
  for (Index j = 0; j < x.size(); ++j) {
    const double size =
        std::max(std::abs(x[j]), tol::kLeastForwardSize * differences_.magnitude(x, j));
    Vector probe = x;
    probe[j] += differences_.box().inward(j, x[j], tol::kForwardStep * size, 1);
    result.col(j).setZero();
    if (probe[j] != x[j]) result.col(j) = (values(probe) - centre) / (probe[j] - x[j]);
    if (!result.col(j).allFinite()) return false;
  }
  return true;
}

Matrix Mapping::jacobian(const Vector& x, const Vector& centre) {
  if (!checked_) drop_wrong_jacobian(x);
  Matrix result(size(), x.size());
  if (size() == 0 || (!dropped_ && function_->jacobian(x, result))) return result;
  if (forward_differences && forward_jacobian(x, centre, result)) return result;
  differences_.jacobian([this](const Vector& probe, Vector& out) { out = values(probe); }, x,
                        centre, result);
  return result;
}

void Mapping::add_hessian(const Vector& x, const Vector& weights, Matrix& sum) {
  if (weights.isZero(0)) return;
  Matrix part;
  if (dropped_ || !function_->hessian(x, weights, part)) {
    const auto weighted = [&](const Vector& probe) { return weights.dot(values(probe)); };
    differences_.hessian(weighted, {x, weighted(x)}, part);
  }
  sum += part;
}

}  // namespace optimlab
