#include "discrete/knapsack_bags.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/decimals.h"
#include "core/exact_sum.h"
#include "discrete/knapsack.h"
#include "discrete/tolerances.h"

namespace optimlab::discrete {

namespace {

using Amounts = std::vector<double>;  // one for each item

double total_of(const Amounts& each, const double* copies) {
  ExactSum total;
  for (std::size_t i = 0; i < each.size(); ++i) total.add(each[i] * copies[i]);
  return total.value();
}

struct OneBag {
  Amounts taken;
  double gap = kInfinity;
  Index evaluations = 0;
  Outcome outcome;
};

// The time limit is only noted in the outcome, since the packing so far is still of use.
OneBag pack_one_bag(const Amounts& values, const Amounts& weights, const Amounts& counts,
                    double room, Limiter& limiter) {
  OneBag bag{Amounts(values.size()), kInfinity, 0, {}};
  // Room far beyond the total weight would cost digits.
  room = std::min(std::max(room, intended_decimal(room)),
                  std::max(2 * total_of(weights, counts.data()), 100.0));
  const Knapsack items(values.data(), weights.data(), static_cast<int>(values.size()), room);
  Limiter unlimited;
  const std::vector<Piece> pieces = bundle_copies(items, counts.data(), unlimited);
  Amounts piece_values;
  Amounts piece_weights;
  for (const Piece& piece : pieces) {
    piece_values.push_back(values[piece.item] * piece.copies);
    piece_weights.push_back(weights[piece.item] * piece.copies);
  }
  Knapsack sack(piece_values.data(), piece_weights.data(), static_cast<int>(pieces.size()), room);
  weigh_pieces(items, pieces, sack);
  Amounts chosen(pieces.size());
  Run run(limiter, chosen.data(), sack.size);
  try {
    solve_by_core(sack, bag.gap, run);
    limiter.tick(unlimited.work());
  } catch (const Halt& halt) {
    run.outcome = halt.outcome;
  }
  for (int k = 0; k < sack.size; ++k) bag.taken[pieces[k].item] += chosen[k] * pieces[k].copies;
  bag.evaluations = run.evaluations;
  bag.outcome = run.outcome;
  return bag;
}

// How much each item fills a bag, in whole numbers.
Amounts fill_of(Amounts weights, double room) {
  const bool whole = room <= kBagResolution &&
                     std::all_of(weights.begin(), weights.end(),
                                 [](double weight) { return weight == std::rint(weight); });
  for (double& weight : weights) {
    if (!whole) weight = room > 0 ? std::rint(std::min(weight / room, 2.0) * kBagResolution) : 1;
    weight = std::max(weight, 1.0);
  }
  return weights;
}

}  // namespace

double SeveralKnapsacks::value_of(const double* packing) const {
  Amounts taken(values.size());
  for (std::size_t k = 0; k < most.size(); ++k) taken[k % taken.size()] += packing[k];
  return total_of(values, taken.data());
}

bool deal_into_bags(const SeveralKnapsacks& sacks, double& bound, Run& run) {
  const Amounts& rooms = sacks.capacities;
  const std::size_t size = sacks.values.size();
  const double all_room = total_of(rooms, Amounts(rooms.size(), 1).data());
  const OneBag pooled =
      pack_one_bag(sacks.values, sacks.weights, sacks.counts, all_room, run.limiter);
  const double pooled_value = total_of(sacks.values, pooled.taken.data());
  bound = std::min(bound, pooled_value + pooled.gap);
  run.evaluations = pooled.evaluations;

  Amounts taken(size);
  const auto is_proved = [&] {
    return pooled.outcome.status == Status::Optimal && run.f >= pooled_value;
  };
  const auto refill = [&](std::size_t bag, const Amounts& worth, Amounts stock) {
    double* old = run.x + bag * size;
    for (std::size_t i = 0; i < size; ++i) stock[i] += old[i] - taken[i];
    const OneBag fresh = pack_one_bag(worth, sacks.weights, stock, rooms[bag], run.limiter);
    if (total_of(worth, fresh.taken.data()) > total_of(worth, old)) {
      for (std::size_t i = 0; i < size; ++i)
        taken[i] += fresh.taken[i] - std::exchange(old[i], fresh.taken[i]);
      run.f = total_of(sacks.values, taken.data());
    }
    if (fresh.outcome.status == Status::TimeLimit && !is_proved()) throw Halt{fresh.outcome};
  };
  // From the smallest bag up: as full as the pooled items allow, then with the best of the rest.
  std::vector<std::size_t> order(rooms.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return rooms[a] < rooms[b]; });
  for (const std::size_t bag : order) {
    if (taken != pooled.taken) refill(bag, fill_of(sacks.weights, rooms[bag]), pooled.taken);
  }
  for (const std::size_t bag : order) {
    if (!is_proved()) refill(bag, sacks.values, sacks.counts);
  }
  return is_proved();
}

}  // namespace optimlab::discrete
