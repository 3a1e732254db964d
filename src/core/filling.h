#pragma once

#include <algorithm>

#include "core/limiter.h"

namespace optimlab {

// For memory that is far larger than the problem, where the first touch of its pages can outlast
// the time limit. A short fill is never cut short.
template <class T>
void fill_in_time(T* first, Index count, const T& value, Limiter& limiter) {
  constexpr Index kStretch = Index{1} << 17;
  for (Index done = 0; done < count; done += kStretch) {
    if (done > 0) limiter.tick(kStretch);
    std::fill_n(first + done, std::min(kStretch, count - done), value);
  }
}

}  // namespace optimlab
