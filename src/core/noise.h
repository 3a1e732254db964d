#pragma once

#include <algorithm>

#include "core/algebra.h"

namespace optimlab {

// The standard deviation of the errors in values of a smooth function at close, evenly spaced
// points (Moré and Wild, 2011).
inline double noise_in(Vector values) {
  for (int order = 0; order < 4; ++order)
    values = (values.tail(values.size() - 1) - values.head(values.size() - 1)).eval();
  values = values.array().isFinite().select(values.cwiseAbs(), 0);
  std::sort(values.data(), values.data() + values.size());
  // The median fourth difference of independent errors is about 5.6 of their deviations.
  return values[values.size() / 2] / 5.6;
}

}  // namespace optimlab
