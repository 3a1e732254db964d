#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"
#include "heuristic/generator.h"

namespace optimlab::heuristic {

// A function of the user's, from points to points. Each point is a column.
using Hook = std::function<Matrix(const Matrix&)>;

// Where a search takes place. Every point is a vector of doubles: bits are 0 and 1, and a
// permutation holds 1 to n.
struct Space {
  enum class Kind : std::uint8_t { Real, Integer, Binary, Permutation };

  Kind kind = Kind::Real;
  Vector lower;
  Vector upper;
  std::vector<bool> whole{};  // the variables of a real space that are whole numbers, if any are

  Index size() const { return lower.size(); }
  bool is_whole(Index i) const { return kind != Kind::Real || (!whole.empty() && whole[i]); }
  double width(Index i) const { return upper[i] - lower[i]; }
  bool bounded() const { return all_finite(lower) && all_finite(upper); }
  // Reports the work of making one point, which takes a random draw or so for each variable.
  void tick_point(Limiter& limiter) const { limiter.tick(10 * size()); }
  // The number of points, which may be infinite.
  double count() const;
  bool contains(const double* x) const;
  void draw(Generator& random, double* x) const;

  // Methods that move through the unit cube reach whole numbers by rounding, and permutations by
  // ranking the coordinates.
  void from_unit(const double* unit, double* x) const;
  void to_unit(const double* x, double* unit) const;
};

}  // namespace optimlab::heuristic
