#pragma once

#include <cstdint>
#include <memory>

#include "program/program.h"

// Routines that take their values from R's own numerical code, and add the derivatives.
namespace optimlab::routines {

// From 0 to 1, from 0 on, or over all numbers.
enum class Range : std::uint8_t { Unit, Positive, Whole };

// Arguments: what f has captured.
std::shared_ptr<Routine> integral(Program f, Range range, Accuracy accuracy);

// `kind` is I, J, K or Y. Arguments: x and the order, each with one number or with `length`.
struct BesselCall {
  char kind;
  bool scaled;
  Index points;
  Index orders;
  bool order_varies;
};
std::shared_ptr<Routine> bessel(BesselCall call);

// Result: the eigenvalues from the largest down, and then their vectors. Unless the matrix is
// `declared` to be symmetric, one that is not is left to R.
std::shared_ptr<Routine> symmetric_eigen(Index order, bool declared);
bool is_symmetric(const double* matrix, Index order);

}  // namespace optimlab::routines
