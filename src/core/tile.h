#pragma once

#include "core/wide.h"

// The innermost step of a blocked matrix product, for use within run_wide().
namespace optimlab {

// The totals of a tile and its factors fill the sixteen registers of AVX2.
constexpr Index kTileQuads = 3;
constexpr Index kTileRows = 4 * kTileQuads;
constexpr Index kTileColumns = 4;

// tile = left * right', for `depth` packed columns of kTileRows and of kTileColumns numbers.
inline void multiply_tile(const double* left, const double* right, Index depth, double* tile) {
  // NOLINTNEXTLINE(*-avoid-c-arrays): a template would drop the width of a Quad
  Quad totals[kTileColumns * kTileQuads] = {};
  for (Index k = 0; k < depth; ++k, left += kTileRows, right += kTileColumns) {
#pragma GCC unroll 12
    for (Index t = 0; t < kTileColumns * kTileQuads; ++t) {
      Quad part;
      load_quad(part, left + t % kTileQuads * 4);
      totals[t] += part * right[t / kTileQuads];
    }
  }
#pragma GCC unroll 12
  for (Index t = 0; t < kTileColumns * kTileQuads; ++t) store_quad(tile + 4 * t, totals[t]);
}

}  // namespace optimlab
