#include "heuristic/space.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace optimlab::heuristic {

namespace {

// The value of variable i that lies this share of the way through its range.
double along(const Space& space, Index i, double share) {
  if (share >= 1) return space.upper[i];
  const double width = space.width(i);
  const double offset = space.is_whole(i) ? std::floor(share * (width + 1)) : share * width;
  return std::clamp(space.lower[i] + offset, space.lower[i], space.upper[i]);
}

}  // namespace

bool Space::contains(const double* x) const {
  for (Index i = 0; i < size(); ++i) {
    if (!(std::isfinite(x[i]) && x[i] >= lower[i] && x[i] <= upper[i])) return false;
  }
  return true;
}

double Space::count() const {
  double points = kind == Kind::Real ? kInfinity : 1;
  for (Index i = 0; i < size(); ++i)
    points *= kind == Kind::Permutation ? static_cast<double>(i + 1) : width(i) + 1;
  return points;
}

void Space::draw(Generator& random, double* x) const {
  if (kind == Kind::Permutation) {
    std::iota(x, x + size(), 1.0);
    for (Index i = size() - 1; i > 0; --i)
      std::swap(x[i], x[random.noted("draw_shuffle", random.below(i + 1) + 1) - 1]);
    return;
  }
  for (Index i = 0; i < size(); ++i)
    x[i] = random.noted("draw_value", along(*this, i, random.uniform()));
}

void Space::from_unit(const double* unit, double* x) const {
  if (kind == Kind::Permutation) {
    std::vector<Index> order(size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return unit[a] < unit[b]; });
    for (Index rank = 0; rank < size(); ++rank) x[order[rank]] = static_cast<double>(rank + 1);
    return;
  }
  for (Index i = 0; i < size(); ++i) x[i] = along(*this, i, unit[i]);
}

void Space::to_unit(const double* x, double* unit) const {
  for (Index i = 0; i < size(); ++i) {
    const double cell = is_whole(i) ? 1 : 0;
    const double side = width(i) + cell;
    unit[i] = side > 0 ? (x[i] - lower[i] + cell / 2) / side : 0.5;
  }
}

}  // namespace optimlab::heuristic
