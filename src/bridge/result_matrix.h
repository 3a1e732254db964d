#pragma once

#include "bridge/r_api.h"

namespace optimlab {

// A matrix that a method fills for R, and that may be too large to set up within the time limit.
class ResultMatrix {
 public:
  ResultMatrix(Index rows, Index columns);

  // Tells R of the vectors that value() may give, when the package is loaded.
  static void register_with(DllInfo* library);

  double* cells() const { return REAL(cells_); }

  // Sets every cell to NA, as the first thing that the run does.
  void clear(Limiter& limiter);

  // If clear() was cut short, a matrix of NA that takes no memory until it is needed.
  RObject value(SEXP dimnames = R_NilValue) const;

 private:
  Index rows_;
  Index columns_;
  RObject cells_;
  bool cleared_ = false;
};

}  // namespace optimlab
