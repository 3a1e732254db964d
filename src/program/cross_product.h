#pragma once

#include "core/algebra.h"
#include "core/limiter.h"

namespace optimlab {

// X' diag(weights) X
Matrix weighted_cross_product(const Eigen::Map<const Matrix>& x, const Vector& weights,
                              Limiter& limiter);

}  // namespace optimlab
