#pragma once

#include <cstdint>
#include <vector>

#include "program/sparse/tape.h"

namespace optimlab::sparse {

// What the form of an output proves about it, wherever it is defined and the decisions hold.
struct Shape {
  static constexpr int kAnyDegree = 3;

  bool convex = true;
  bool concave = true;
  int degree = 0;  // as a polynomial, up to kAnyDegree
};

std::vector<Shape> shapes_of_outputs(const Tape& tape, Limiter& limiter);

// Up to `most` inputs that feed a kink or a comparison whose two sides differ by less than `share`
// of their size, or of 1.
std::vector<Index> inputs_near_nonsmooth(const Tape& tape, const std::vector<double>& values,
                                         double share, Index most);

}  // namespace optimlab::sparse
