#include "program/blocked_factors.h"

namespace optimlab {

void cholesky_by_halves(const MatrixView& r, Range range, const Leaf& leaf) {
  if (range.size <= kLargestLeaf) return leaf(range);
  const auto [one, two] = range.halves();
  cholesky_by_halves(r, one, leaf);
  solve_blocked(r(one, one).upper().transpose(), r(one, two));
  add_blocked_product(r(two, two).upper(), -1, r(one, two).transpose(), r(one, two));
  cholesky_by_halves(r, two, leaf);
}

void cholesky_reverse_by_halves(const MatrixView& r, const MatrixView& back, Range range,
                                const Leaf& leaf) {
  if (range.size <= kLargestLeaf) return leaf(range);
  const auto [one, two] = range.halves();
  cholesky_reverse_by_halves(r, back, two, leaf);
  add_blocked_product(back(one, two), -1, r(one, two), back(two, two).upper());
  add_blocked_product(back(one, two), -1, r(one, two), back(two, two).upper().transpose());
  solve_blocked(r(one, one).upper(), back(one, two));
  add_blocked_product(back(one, one).upper(), -1, r(one, two), back(one, two).transpose());
  cholesky_reverse_by_halves(r, back, one, leaf);
}

void eliminate_by_halves(const MatrixView& lu, Range range, const Leaf& leaf) {
  if (range.size <= kLargestLeaf) return leaf(range);
  const auto [one, two] = range.halves();
  const Range below{two.first, lu.rows - two.first};
  eliminate_by_halves(lu, one, leaf);
  solve_blocked(lu(one, one).strictly_lower(), lu(one, two));
  add_blocked_product(lu(below, two), -1, lu(below, one), lu(one, two));
  eliminate_by_halves(lu, two, leaf);
}

void eliminate_reverse_by_halves(const MatrixView& lu, const MatrixView& back, Range range,
                                 const Leaf& leaf) {
  if (range.size <= kLargestLeaf) return leaf(range);
  const auto [one, two] = range.halves();
  const MatrixView of_lower = lu(two, one).transpose();
  const MatrixView of_upper = lu(one, two).transpose();
  eliminate_reverse_by_halves(lu, back, two, leaf);
  add_blocked_product(back(two, one), -1, back(two, two), of_upper);
  add_blocked_product(back(one, two), -1, of_lower, back(two, two));
  solve_blocked(lu(one, one).upper(), back(two, one).transpose());
  solve_blocked(lu(one, one).strictly_lower().transpose(), back(one, two));
  add_blocked_product(back(one, one).upper(), -1, of_lower, back(two, one));
  add_blocked_product(back(one, one).strictly_lower(), -1, back(one, two), of_upper);
  eliminate_reverse_by_halves(lu, back, one, leaf);
}

}  // namespace optimlab
