#pragma once

#include <vector>

#include "core/traced_run.h"

namespace optimlab::discrete {

// Items and several capacities: of resources, which every item draws on, or of bags, of which it
// needs one. A packing has the copies of each item, bag after bag.
struct SeveralKnapsacks {
  std::vector<double> values;
  std::vector<double> weights;  // resource after resource
  std::vector<double> capacities;
  std::vector<double> counts;  // finite, and 0 for an item without value
  std::vector<double> most;    // for each entry of a packing

  bool has_bags() const { return weights.size() == values.size(); }
  double value_of(const double* packing) const;
};

// One bag with the room of them all lowers `bound`. Often its items can be dealt out among the real
// bags, which proves that packing the best, and the answer is true.
bool deal_into_bags(const SeveralKnapsacks& sacks, double& bound, Run& run);

}  // namespace optimlab::discrete
