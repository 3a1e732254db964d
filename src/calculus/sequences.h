#pragma once

#include "core/algebra.h"

namespace optimlab {

// Aitken's delta-squared transform of each column, which has two rows fewer.
Matrix aitken(const Matrix& sequences);

// Fits error[k + 1] = rate * error[k]^order to the end of a sequence of errors. NaN if it is too
// short or not shrinking. The errors are the lengths of the columns of `gaps`.
struct Convergence {
  double order = kNaN;
  double rate = kNaN;
  bool sublinear = false;
};

Convergence estimate_convergence(const Matrix& gaps);

}  // namespace optimlab
