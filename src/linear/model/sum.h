#pragma once

#include <cmath>

#include "core/exact_sum.h"

namespace optimlab {

// A sum with the size of its terms, which tells how much of it may be rounding error.
struct SizedSum {
  double value = 0;
  double size = 0;

  void add(double term) {
    value += term;
    size += std::abs(term);
  }
};

}  // namespace optimlab
