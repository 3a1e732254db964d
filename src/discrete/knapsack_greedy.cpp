#include <algorithm>
#include <numeric>

#include "discrete/knapsack.h"

namespace optimlab::discrete {

namespace {

void start_packing(Run& run) {
  run.name_columns({"item", "share", "value", "weight"});
  run.add_iterate();
}

// Goes through the items once. With `split`, the first that does not fit is cut to size.
void pack_in_order(const Knapsack& sack, const std::vector<int>& order, bool split, Run& run) {
  Units left = sack.room;
  double weight = 0;
  for (const int item : order) {
    run.evaluate(1);
    const bool wanted = sack.values[item] > 0;
    const bool fits = sack.units[item] <= left;
    const bool cut = wanted && !fits && split;
    const double share = cut ? sack.share_that_fits(item, left) : wanted && fits;
    if (wanted && fits) left -= sack.units[item];
    run.x[item] = share;
    run.f += share * sack.values[item];
    weight += share * sack.weights[item];
    const char* action = share == 0 ? "skip" : (cut ? "split" : "take");
    run.step(action, {shown(item), share, run.f, weight});
    if (cut) return;
  }
}

}  // namespace

void pack_greedily(const Knapsack& sack, GreedyRule rule, Run& run) {
  start_packing(run);
  std::vector<int> order(sack.size);
  if (rule == GreedyRule::Ratio) {
    order = sack.by_ratio(run.limiter);
  } else {
    const double sign = rule == GreedyRule::Heaviest ? -1 : 1;
    std::iota(order.begin(), order.end(), 0);
    const auto ahead = [&](int a, int b) {
      return sign * sack.weights[a] < sign * sack.weights[b];
    };
    std::stable_sort(order.begin(), order.end(), run.limiter.ticking(ahead, sack.size));
  }
  pack_in_order(sack, order, false, run);
  run.finish(Status::Stopped,
             "No further item fits; a greedy rule proves nothing, and `method = \"auto\"` finds "
             "the optimum.");
}

void solve_relaxation(const Knapsack& sack, Run& run) {
  start_packing(run);
  pack_in_order(sack, sack.by_ratio(run.limiter), true, run);
  run.finish(Status::Optimal,
             "This is the optimum if items may be split, and so a bound on that of whole items.");
}

}  // namespace optimlab::discrete
