#include "heuristic/space.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace optimlab::heuristic {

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
    for (Index i = size() - 1; i > 0; --i) std::swap(x[i], x[random.below(i + 1)]);
    return;
  }
  for (Index i = 0; i < size(); ++i) x[i] = random.uniform();
  from_unit(x, x);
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
  for (Index i = 0; i < size(); ++i) {
    const double offset = is_whole(i) ? std::floor(unit[i] * (width(i) + 1)) : unit[i] * width(i);
    x[i] = unit[i] >= 1 ? upper[i] : std::clamp(lower[i] + offset, lower[i], upper[i]);
  }
}

void Space::to_unit(const double* x, double* unit) const {
  for (Index i = 0; i < size(); ++i) {
    const double cell = is_whole(i) ? 1 : 0;
    const double side = width(i) + cell;
    unit[i] = side > 0 ? (x[i] - lower[i] + cell / 2) / side : 0.5;
  }
}

}  // namespace optimlab::heuristic
