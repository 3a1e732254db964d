#include "core/mapping.h"

namespace optimlab {

Vector Mapping::values(const Vector& x) {
  Vector result(size());
  if (size() == 0) return result;
  if (on_evaluation) on_evaluation();
  watch_.tick(function_->cost());
  function_->values(x, result);
  return result;
}

Matrix Mapping::jacobian(const Vector& x, const Vector& centre) {
  Matrix result(size(), x.size());
  if (size() == 0 || (function_->jacobian(x, result) && result.allFinite())) return result;
  differences_.jacobian([this](const Vector& probe, Vector& out) { out = values(probe); }, x,
                        centre, result);
  return result;
}

void Mapping::add_hessian(const Vector& x, const Vector& weights, Matrix& sum) {
  if (weights.isZero(0)) return;
  Matrix part;
  if (!function_->hessian(x, weights, part) || !part.allFinite()) {
    const auto weighted = [&](const Vector& probe) { return weights.dot(values(probe)); };
    differences_.hessian(weighted, {x, weighted(x)}, part);
  }
  sum += part;
}

}  // namespace optimlab
