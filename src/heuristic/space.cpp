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
    const double width = upper[i] - lower[i];
    const double offset = kind == Kind::Real ? unit[i] * width : std::floor(unit[i] * (width + 1));
    x[i] = unit[i] >= 1 ? upper[i] : std::clamp(lower[i] + offset, lower[i], upper[i]);
  }
}

void Space::to_unit(const double* x, double* unit) const {
  const double cell = kind == Kind::Real ? 0 : 1;
  for (Index i = 0; i < size(); ++i) {
    const double width = upper[i] - lower[i] + cell;
    unit[i] = width > 0 ? (x[i] - lower[i] + cell / 2) / width : 0.5;
  }
}

}  // namespace optimlab::heuristic
