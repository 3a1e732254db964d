#include "linear/milp/symmetry.h"

#include "linear/milp/automorphisms.h"

namespace optimlab::linear {

Symmetry::Symmetry(const Model& model, Index most_work, Limiter& limiter)
    : permutations_(find_automorphisms(model, most_work, limiter)) {
  double integers = 0;
  for (int j = 0; j < model.columns(); ++j) {
    if (!model.integer[j]) continue;
    ++integers;
    reach_ += std::any_of(permutations_.begin(), permutations_.end(),
                          [j](const Indices& image) { return image[j] != j; });
  }
  reach_ /= std::max(integers, 1.0);
}

Indices Symmetry::twins_of(int j, const std::vector<BoundChange>& branchings, const Domain& domain,
                           Limiter& limiter) const {
  Index work = 0;
  std::vector<const Indices*> usable;
  for (const Indices& image : permutations_) {
    const auto still_holds = [&](BoundChange bound) {
      work += 4;
      return domain.holds({image[bound.column], bound.is_upper, bound.value});
    };
    if (std::all_of(branchings.begin(), branchings.end(), still_holds)) usable.push_back(&image);
  }
  Indices orbit = orbit_under(usable, j);
  limiter.tick(work + Index{3} * size_of(orbit) * size_of(usable));
  orbit.erase(orbit.begin());
  return orbit;
}

}  // namespace optimlab::linear
