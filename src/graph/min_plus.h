#pragma once

namespace optimlab::graph {

// Three square tiles of this side fit in the first two levels of cache.
constexpr int kTileSide = 64;

// c[i][j] = min(c[i][j], a[i][k] + b[k][j]) over all k. `c` may be `a` or `b`, in which case some
// sums use entries that have already fallen.
void min_plus(double* c, const double* a, const double* b);

}  // namespace optimlab::graph
