#include "graph/min_plus.h"

#include <cstring>

#include "core/types.h"

// GCC on Windows cannot align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32)
#define OPTIMLAB_MIN_PLUS_AVX
#endif

namespace optimlab::graph {

namespace {

// A block of 4 rows by 2 vectors of `c` stays in registers while k runs.
template <class Lanes>
__attribute__((always_inline)) inline void multiply(double* c, const double* a, const double* b) {
  constexpr Index kSide = kTileSide;
  constexpr Index kWidth = sizeof(Lanes) / sizeof(double);
  constexpr Index kRows = 4;
  for (Index i = 0; i < kSide; i += kRows) {
    for (Index j = 0; j < kSide; j += 2 * kWidth) {
      Lanes left[kRows];
      Lanes right[kRows];
#pragma GCC unroll 4
      for (Index row = 0; row < kRows; ++row) {
        std::memcpy(&left[row], c + (i + row) * kSide + j, sizeof(Lanes));
        std::memcpy(&right[row], c + (i + row) * kSide + j + kWidth, sizeof(Lanes));
      }
      for (Index k = 0; k < kSide; ++k) {
        Lanes b_left;
        Lanes b_right;
        std::memcpy(&b_left, b + k * kSide + j, sizeof(Lanes));
        std::memcpy(&b_right, b + k * kSide + j + kWidth, sizeof(Lanes));
#pragma GCC unroll 4
        for (Index row = 0; row < kRows; ++row) {
          const Lanes via_left = b_left + a[(i + row) * kSide + k];
          const Lanes via_right = b_right + a[(i + row) * kSide + k];
          const Lanes old_left = left[row];
          const Lanes old_right = right[row];
          left[row] = old_left < via_left ? old_left : via_left;
          right[row] = old_right < via_right ? old_right : via_right;
        }
      }
#pragma GCC unroll 4
      for (Index row = 0; row < kRows; ++row) {
        std::memcpy(c + (i + row) * kSide + j, &left[row], sizeof(Lanes));
        std::memcpy(c + (i + row) * kSide + j + kWidth, &right[row], sizeof(Lanes));
      }
    }
  }
}

using TwoLanes = double __attribute__((vector_size(16)));

#ifdef OPTIMLAB_MIN_PLUS_AVX
using FourLanes = double __attribute__((vector_size(32)));

__attribute__((target("avx2"))) void multiply_wide(double* c, const double* a, const double* b) {
  multiply<FourLanes>(c, a, b);
}
#endif

}  // namespace

void min_plus(double* c, const double* a, const double* b) {
#ifdef OPTIMLAB_MIN_PLUS_AVX
  if (__builtin_cpu_supports("avx2")) return multiply_wide(c, a, b);
#endif
  multiply<TwoLanes>(c, a, b);
}

}  // namespace optimlab::graph
