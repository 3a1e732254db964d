// Copies of items, as items of a 0/1 problem.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "discrete/knapsack.h"
#include "discrete/tolerances.h"

namespace optimlab::discrete {

namespace {

Units units_of_copies(const Knapsack& sack, int item, double copies) {
  const double scaled = sack.weights[item] * copies * sack.units_per_weight;
  if (scaled > 2 * static_cast<double>(sack.room) + 2) return sack.room + 1;
  const Units units =
      sack.decimal ? sack.units[item] * static_cast<Units>(copies) : static_cast<Units>(scaled);
  return std::min(units, sack.room + 1);
}

double copies_that_fit(const Knapsack& sack, int item, double count, Units room) {
  if (units_of_copies(sack, item, count) <= room) return count;
  double fit = 0;
  for (double too_many = count; too_many - fit > 1;) {
    const double middle = std::floor((fit + too_many) / 2);
    (units_of_copies(sack, item, middle) <= room ? fit : too_many) = middle;
  }
  return fit;
}

// Some optimum is within twice the largest weight, in copies, of the greedy packing. Among more
// changes than that, some would cancel in weight, and undoing those loses nothing.
double most_changes(const Knapsack& sack) {
  if (!sack.decimal) return kInfinity;
  Units factor = 0;
  Units largest = 0;
  for (const Units units : sack.units) {
    if (units > sack.room) continue;
    factor = std::gcd(factor, units);
    largest = std::max(largest, units);
  }
  const Units steps = largest / std::max<Units>(factor, 1);
  return 2 * static_cast<double>(steps);
}

struct Range {
  double least = 0;
  double most = 0;
};

// The counts within which an optimum lies. The greedy packing is short of the LP bound by the value
// of the room that it leaves, and no better one can lose more than that against the bound.
std::vector<Range> ranges_of_counts(const Knapsack& sack, const double* counts, Limiter& limiter) {
  std::vector<Range> ranges(sack.size);
  std::vector<double> available(sack.size);
  Units left = sack.room;
  int split = kNone;
  for (const int item : sack.by_ratio(limiter)) {
    limiter.tick(100);
    if (sack.values[item] <= 0) continue;
    available[item] = copies_that_fit(sack, item, counts[item], sack.room);
    if (split != kNone) continue;
    const double taken = copies_that_fit(sack, item, available[item], left);
    ranges[item] = {taken, taken};
    left -= units_of_copies(sack, item, taken);
    if (taken < available[item]) split = item;
  }
  if (split == kNone) return ranges;
  const double price = sack.values[split] / sack.weights[split];
  const double spare =
      static_cast<double>(left) / sack.units_per_weight + kBoundRounding * sack.capacity;
  const double changes = most_changes(sack);
  const auto widen = [&](int item, double down, double up) {
    Range& range = ranges[item];
    range.least = std::max(range.least - std::min(std::floor(down), changes), 0.0);
    range.most = std::min(range.most + std::min(std::floor(up), changes), available[item]);
  };
  double freed = spare;
  double claimed = 0;
  for (int item = 0; item < sack.size; ++item) {
    if (item == split || available[item] == 0) continue;
    const double worth = price * sack.weights[item];
    const double loss =
        std::abs(sack.values[item] - worth) - kBoundRounding * (sack.values[item] + worth);
    const double reach = std::isnormal(price) && loss > 0 ? price * spare / loss : kInfinity;
    const double taken = ranges[item].least;
    widen(item, reach, reach);
    freed += (taken - ranges[item].least) * sack.weights[item];
    claimed += (ranges[item].most - taken) * sack.weights[item];
  }
  widen(split, claimed / sack.weights[split] + 2, freed / sack.weights[split] + 1);
  return ranges;
}

}  // namespace

std::vector<Piece> bundle_copies(const Knapsack& sack, const double* counts, Limiter& limiter) {
  const std::vector<Range> ranges = ranges_of_counts(sack, counts, limiter);
  std::vector<Piece> pieces;
  for (int item = 0; item < sack.size; ++item) {
    const auto [least, most] = ranges[item];
    if (least > 0) pieces.push_back({item, least, true});
    double size = 1;
    for (double rest = most - least; rest > 0; size *= 2) {
      pieces.push_back({item, std::min(size, rest), false});
      rest -= size;
    }
  }
  return pieces;
}

void weigh_pieces(const Knapsack& items, const std::vector<Piece>& pieces, Knapsack& sack) {
  sack.room = items.room;
  sack.units_per_weight = items.units_per_weight;
  sack.decimal = items.decimal;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    sack.units[k] = units_of_copies(items, pieces[k].item, pieces[k].copies);
    sack.copies[k] = pieces[k].copies;
    if (pieces[k].settled) sack.room -= std::exchange(sack.units[k], 0);
  }
}

}  // namespace optimlab::discrete
