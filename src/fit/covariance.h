#pragma once

#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"

namespace optimlab::fit {

struct Covariance {
  Matrix matrix;                 // a generalised inverse, so right for all that the data determine
  std::vector<bool> confounded;  // for each parameter
  Index lost = 0;                // the undetermined directions
  bool definite = true;          // false if the point is no minimum at all
};

// The estimates can move along the columns of `free`, and the Jacobian has a column for each.
Covariance from_hessian(const Matrix& hessian, const Matrix& free, bool exact, Limiter& limiter);
Covariance from_jacobian(const Matrix& jacobian, const Matrix& free, bool exact, Limiter& limiter);

}  // namespace optimlab::fit
