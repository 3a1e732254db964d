#pragma once

#include <vector>

#include "program/array_ops.h"

// A long Gather as runs of evenly spaced addresses, as those of t(), diag() and loops over pairs
// are.
namespace optimlab::array_ops {

// Empty where the runs are too short to gain from.
std::vector<GatherRun> runs_of(const Address* addresses, Address length);

template <class T>
void gather(const std::vector<GatherRun>& runs, T* v, T* result) {
  run_wide_on<T>([&] {
    for (const auto [first, step, count] : runs) {
      const T* const from = v + first;
      if (step == 1) {
        std::copy_n(from, count, result);
      } else if (step == 0) {
        const T repeated = *from;
        const Index length = count;
        OPTIMLAB_SIMD
        for (Index i = 0; i < length; ++i) result[i] = repeated;
      } else {
        for (Index i = 0; i < count; ++i) result[i] = from[i * step];
      }
      result += count;
    }
  });
}

template <class T>
void gather_reverse(const std::vector<GatherRun>& runs, T* d, T* result) {
  T* adjoints = result;
  run_wide_on<T>([&] {
    for (const auto [first, step, count] : runs) {
      if (step == 1) {
        add_each(d + first, adjoints, count);
      } else if (step != 0) {
        for (Index i = 0; i < count; ++i) d[first + i * step] += adjoints[i];
      } else if constexpr (std::is_same_v<T, double>) {
        d[first] += sum_of(count, [adjoints](Index i) { return adjoints[i]; });
      } else {
        d[first] += sum(adjoints, count);
      }
      adjoints += count;
    }
  });
  std::fill(result, adjoints, T(0.0));
}

}  // namespace optimlab::array_ops
