#pragma once

#include "discrete/knapsack.h"

namespace optimlab::discrete {

struct Item {
  Units weight;
  double value;
  double ratio;
  int id;
  double copies;
};

struct ByFallingRatio {
  bool operator()(const Item& a, const Item& b) const {
    return a.ratio != b.ratio ? a.ratio > b.ratio : a.id < b.id;
  }
};

// A bound on the packings worth more than `best`, from how many copies such a packing can hold.
// It is what closes the gap when values follow weights closely.
double cardinality_bound(std::vector<Item> items, Units room, double best, Limiter& limiter);

}  // namespace optimlab::discrete
