#include <algorithm>

#include "heuristic/tolerances.h"
#include "heuristic/tsp/asymmetric.h"

namespace optimlab::tsp {

namespace {
constexpr std::array<int, 2> kChainBreadth = {5, 2};
}  // namespace

double ExchangeChain::find(int city) {
  origin_ = tour_.next(city);
  paths_[0][0] = {0, tour_.size() - 1};
  best_depth_ = 0;
  best_gain_ = 0;
  extend(0, city, cost(city, origin_));
  return best_gain_;
}

// False at the start of a run: the edge into it was added by this chain, and must stay.
bool ExchangeChain::locate(int depth, int city, Spot& spot) const {
  const Path& path = paths_[depth];
  spot = {0, tour_.steps(origin_, city)};
  while (spot.place < path[spot.run].first || spot.place > path[spot.run].last) ++spot.run;
  return spot.place != path[spot.run].first;
}

void ExchangeChain::split(int depth, const Link& link) {
  const Path& path = paths_[depth];
  Run* out = paths_[depth + 1].data();
  const auto copy = [&](Spot from, Spot before) {
    for (int run = from.run; run <= before.run; ++run) {
      *out++ = {run == from.run ? from.place : path[run].first,
                run == before.run ? before.place - 1 : path[run].last};
    }
  };
  const int last_run = 2 * depth;
  copy({0, 0}, link.b1);
  copy(link.c1, {last_run, path[last_run].last + 1});
  copy(link.b1, link.c1);
}

double ExchangeChain::size_of(int from, int to) const {
  return std::abs(cities_(from, to)) + std::abs(tolls_.leaving[from]) +
         std::abs(tolls_.entering[to]);
}

bool ExchangeChain::beats_rounding(int depth, double gain) const {
  double scale = size_of(chain_[0].a, origin_) + size_of(tour_.previous(chain_[depth].c1), origin_);
  for (int k = 0; k <= depth; ++k) {
    const auto [a, b1, c1] = chain_[k];
    const int b = tour_.previous(b1);
    scale += size_of(a, b1) + size_of(b, b1) + size_of(b, c1) + size_of(tour_.previous(c1), c1);
  }
  return gain > kLeastGain * scale;
}

void ExchangeChain::extend(int depth, int loose, double gain) {
  const int breadth = depth < static_cast<int>(kChainBreadth.size()) ? kChainBreadth[depth] : 1;
  std::array<Link, kChainBreadth[0] + 1> options;
  int count = 0;
  Spot first{};
  Spot second{};
  for (const auto [b1, first_join] : candidates_[loose]) {
    if (gain - first_join <= best_gain_) break;
    if (!locate(depth, b1, first)) continue;
    const int b = tour_.previous(b1);
    const double open_gain = gain - first_join + cost(b, b1);
    for (const auto [c1, second_join] : candidates_[b]) {
      if (open_gain - second_join <= best_gain_) break;
      if (!locate(depth, c1, second)) continue;
      if (std::pair(second.run, second.place) <= std::pair(first.run, first.place)) continue;
      const int c = tour_.previous(c1);
      const Link link{{loose, b1, c1}, first, second, c, open_gain - second_join + cost(c, c1)};
      if (link.gain <= best_gain_) continue;
      if (const double closed = link.gain - cost(c, origin_); closed > best_gain_) {
        const Exchange kept = std::exchange(chain_[depth], link.exchange);
        if (beats_rounding(depth, closed)) {
          best_gain_ = closed;
          best_depth_ = depth + 1;
        } else {
          chain_[depth] = kept;
        }
      }
      int slot = count;
      for (; slot > 0 && options[slot - 1].gain < link.gain; --slot) {
        options[slot] = options[slot - 1];
      }
      options[slot] = link;
      count = std::min(count + 1, breadth);
    }
  }
  if (depth + 1 == kDepth) return;
  const Exchange closing = chain_[depth];
  for (int k = 0; k < count; ++k) {
    chain_[depth] = options[k].exchange;
    split(depth, options[k]);
    extend(depth + 1, options[k].freed, options[k].gain);
    if (best_depth_ > 0) break;
  }
  if (best_depth_ == depth + 1) chain_[depth] = closing;
}

}  // namespace optimlab::tsp
