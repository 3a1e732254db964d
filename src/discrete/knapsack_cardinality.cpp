#include "discrete/knapsack_cardinality.h"

#include <algorithm>
#include <cmath>

#include "core/exact_sum.h"
#include "discrete/tolerances.h"

namespace optimlab::discrete {

namespace {

struct Relaxed {
  ExactSum value;
  double count = 0;
};

// The LP relaxation with `toll` taken off the value of each copy, by selection instead of sorting.
Relaxed relax(std::vector<Item>& items, Units room, double toll) {
  for (Item& item : items) {
    item.ratio = (item.value - toll * item.copies) / static_cast<double>(item.weight);
  }
  auto first = items.begin();
  auto last = std::partition(first, items.end(), [](const Item& item) { return item.ratio > 0; });
  Relaxed relaxed;
  while (first != last) {
    const auto middle = first + (last - first - 1) / 2;
    std::nth_element(first, middle, last, ByFallingRatio{});
    Units weight = 0;
    for (auto at = first; at <= middle && weight <= room; ++at) weight += at->weight;
    if (weight <= room) {
      room -= weight;
      for (auto at = first; at <= middle; ++at) {
        relaxed.value.add(at->value - toll * at->copies);
        relaxed.count += at->copies;
      }
      first = middle + 1;
    } else if (middle == first) {
      relaxed.value.add(first->ratio * static_cast<double>(room));
      relaxed.count +=
          first->copies * static_cast<double>(room) / static_cast<double>(first->weight);
      break;
    } else {
      last = middle + 1;
    }
  }
  return relaxed;
}

double most_that_fit(std::vector<Item>& items, Units room, Limiter& limiter) {
  const auto each = [](const Item& item) { return static_cast<double>(item.weight) / item.copies; };
  const auto lighter = [&](const Item& a, const Item& b) {
    return std::pair(each(a), a.weight) < std::pair(each(b), b.weight);
  };
  std::sort(items.begin(), items.end(), limiter.ticking(lighter, static_cast<Index>(items.size())));
  double count = 0;
  for (const Item& item : items) {
    if (item.weight > room) {
      const double rounding = kBoundRounding * (count + item.copies);
      return count + std::floor(static_cast<double>(room) / each(item) + rounding);
    }
    room -= item.weight;
    count += item.copies;
  }
  return count;
}

double fewest_that_beat(std::vector<Item>& items, double best, Limiter& limiter) {
  const auto each = [](const Item& item) { return item.value / item.copies; };
  const auto dearer = [&](const Item& a, const Item& b) { return each(a) > each(b); };
  std::sort(items.begin(), items.end(), limiter.ticking(dearer, static_cast<Index>(items.size())));
  double count = 0;
  ExactSum value;
  for (const Item& item : items) {
    const double lacking = value.room_below(best);
    value.add(item.value);
    if (value.room_below(best) < 0) {
      const double too_few = std::floor((lacking - kBoundRounding * best) / each(item));
      return count + std::clamp(too_few + 1, 1.0, item.copies);
    }
    count += item.copies;
  }
  return count;
}

}  // namespace

// The limit on the count moves into the objective with a multiplier, the toll. Any toll of the
// right sign gives a bound, and the bound is convex in it, so bisection finds the least.
double cardinality_bound(std::vector<Item> items, Units room, double best, Limiter& limiter) {
  const double most = most_that_fit(items, room, limiter);
  const double fewest = fewest_that_beat(items, best, limiter);
  if (fewest > most) return best;
  const double largest = items.front().value / items.front().copies;
  const double count = relax(items, room, 0).count;
  if (count <= most && count >= fewest) return kInfinity;
  const double limit = count > most ? most : fewest;
  double low = count > most ? 0 : -4 * largest;
  double high = count > most ? largest : 0;
  double bound = kInfinity;
  for (int halving = 0; halving < 56; ++halving) {
    limiter.tick(20 * static_cast<Index>(items.size()));
    const double toll = (low + high) / 2;
    const Relaxed relaxed = relax(items, room, toll);
    const double value = relaxed.value.value();
    const double rounding = kBoundRounding * (value + std::abs(toll) * limit);
    bound = std::min(bound, value + toll * limit + rounding);
    (relaxed.count > limit ? low : high) = toll;
  }
  return bound;
}

}  // namespace optimlab::discrete
