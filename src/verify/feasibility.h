#pragma once

#include <algorithm>

namespace optimlab {

// However large its other terms, a constraint may fail by only a small share of its smallest. A
// term is a coefficient times its variable, which is taken as at least 1.
inline double most_row_error(double smallest_term) {
  constexpr double kSmallestTermShare = 1e-3;
  return kSmallestTermShare * std::max(smallest_term, 1.0);
}

}  // namespace optimlab
