#pragma once

#include "bridge/r_stream.h"
#include "core/algebra.h"

namespace optimlab {

// The call name(x, ...) in the frame of the R function that the user called, prepared once.
class RCallback {
 public:
  RCallback(const char* name, SEXP frame, SEXP x_names, RStream& stream);

  // Signals an R error unless the function returns `length` numbers.
  void evaluate(const Vector& x, double* result, Index length);

 private:
  SEXP call_with(const Vector& x);

  const char* name_;
  SEXP frame_;
  SEXP x_names_;
  RStream& stream_;
  RObject call_;
  RObject unwind_token_;
};

}  // namespace optimlab
