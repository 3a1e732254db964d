#pragma once

#include <algorithm>

#include "heuristic/scorer.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

struct Candidate {
  Vector x;
  Score score;
};

// An order that, unlike a penalty, stays the same all through a run: feasible points by f, then
// the others by their violation.
inline Merit standing(const Score& score) {
  if (score.violation > 0) return {1, score.violation};
  return std::isfinite(score.f) ? Merit{0, score.f} : Merit{2, 0};
}

inline bool is_ahead(const Score& a, const Score& b) { return standing(a) < standing(b); }

// Whether two descents ended at one value. `scale` is a change of f that matters, for values near
// 0.
inline bool is_level(const Score& a, const Score& b, double scale) {
  const auto [kind, first] = standing(a);
  const auto [other_kind, second] = standing(b);
  const double size = std::max({std::abs(first), std::abs(second), kind == 0 ? scale : 0});
  return kind == other_kind && std::abs(first - second) <= kSameOptimum * size;
}

}  // namespace optimlab::heuristic
