#include "heuristic/tsp/lin_kernighan.h"

#include <algorithm>

#include "heuristic/tolerances.h"

namespace optimlab::tsp {

namespace {
constexpr int kTurn = -1;
constexpr std::array<int, 2> kBreadth = {3, 2};
}  // namespace

LinKernighan::LinKernighan(const Cities& cities, const Candidates& candidates, const Tolls& tolls,
                           Tour& tour, Limiter& limiter)
    : distance_(cities),
      candidates_(candidates),
      tour_(tour),
      limiter_(limiter),
      exchanges_(cities, candidates, tolls, tour),
      awake_(tour.size()) {}

void LinKernighan::wake(int city) {
  if (awake_[city] == 0) queue_.push_back(city);
  awake_[city] = 1;
}

void LinKernighan::wake_all() {
  for (int i = 0; i < tour_.size(); ++i) wake(tour_.after(0, i));
}

void LinKernighan::reverse(int first, int last) {
  tour_.reverse(first, last);
  journal_.emplace_back(last, first);
  wake(first);
  wake(last);
}

void LinKernighan::turn_round() {
  tour_.turn_round();
  if (!journal_.empty() && journal_.back().first == kTurn) return journal_.pop_back();
  journal_.emplace_back(kTurn, kTurn);
}

void LinKernighan::roll_back() {
  for (; !journal_.empty(); journal_.pop_back()) {
    const auto [first, last] = journal_.back();
    first == kTurn ? tour_.turn_round() : tour_.reverse(first, last);
  }
}

double LinKernighan::descend() {
  double gain = 0;
  while (!queue_.empty()) {
    limiter_.tick(2000);
    const int city = queue_.front();
    queue_.pop_front();
    awake_[city] = 0;
    gain += improve(city);
  }
  return gain;
}

double LinKernighan::improve(int city) {
  if (!distance_.symmetric()) return try_asymmetric_chain(city);
  for (int side = 0; side < 2; ++side) {
    if (const double gain = try_chain(city); gain > 0) return gain;
    if (const double gain = try_exchange(city); gain > 0) return gain;
    if (side == 0) turn_round();
  }
  return 0;
}

void LinKernighan::make(const Exchange& exchange) {
  const auto [a, b1, c1] = exchange;
  const int b = tour_.previous(b1);
  const int c = tour_.previous(c1);
  reverse(tour_.next(a), b);
  reverse(b1, c);
  reverse(b, b1);
  wake(a);
  wake(c1);
}

double LinKernighan::try_asymmetric_chain(int city) {
  const double gain = exchanges_.find(city);
  for (int depth = 0; depth < exchanges_.size(); ++depth) make(exchanges_[depth]);
  return gain;
}

double LinKernighan::try_exchange(int a) {
  const int a1 = tour_.next(a);
  const double first_cut = distance_(a, a1);
  for (const auto [b1, first_join] : candidates_[a]) {
    if (first_join >= first_cut) break;
    const int b = tour_.previous(b1);
    const double open_gain = first_cut - first_join + distance_(b, b1);
    const int passed = tour_.steps(a1, b1);
    for (const auto [c1, second_join] : candidates_[b]) {
      if (second_join >= open_gain) break;
      if (tour_.steps(a1, c1) <= passed) continue;
      const int c = tour_.previous(c1);
      const double last_cut = distance_(c, c1);
      const double gain = open_gain - second_join + last_cut - distance_(c, a1);
      const double scale = std::abs(first_cut) + std::abs(first_join) + std::abs(open_gain) +
                           std::abs(second_join) + std::abs(last_cut);
      if (gain <= kLeastGain * scale) continue;
      make({a, b1, c1});
      return gain;
    }
  }
  return 0;
}

double LinKernighan::try_chain(int city) {
  origin_ = city;
  anchor_ = tour_.previous(city);
  paths_[0][0] = {0, tour_.size() - 1};
  best_depth_ = 0;
  best_gain_ = 0;
  const double cut = distance_(anchor_, city);
  extend(0, city, cut, std::abs(cut));
  for (int depth = 0; depth < best_depth_; ++depth) {
    reverse(chain_[depth].loose, chain_[depth].freed);
    wake(chain_[depth].joined);
  }
  if (best_depth_ > 0) wake(anchor_);
  return best_gain_;
}

void LinKernighan::split(int depth, const Link& link) {
  const Path& path = paths_[depth];
  const Run cut = path[link.run];
  Run* out = paths_[depth + 1].data();
  *out++ = {link.place + (cut.first < cut.last ? -1 : 1), cut.first};
  for (int r = link.run - 1; r >= 0; --r) *out++ = {path[r].last, path[r].first};
  *out++ = {link.place, cut.last};
  std::copy(path.begin() + link.run + 1, path.begin() + depth + 1, out);
}

void LinKernighan::extend(int depth, int loose, double gain, double scale) {
  const Path& path = paths_[depth];
  const int breadth = depth < static_cast<int>(kBreadth.size()) ? kBreadth[depth] : 1;
  std::array<Link, kBreadth[0] + 1> options;
  int count = 0;
  for (const auto [joined, length] : candidates_[loose]) {
    if (gain - length <= best_gain_) break;
    const int place = tour_.steps(origin_, joined);
    int r = 0;
    while (static_cast<Index>(place - path[r].first) * (place - path[r].last) > 0) ++r;
    // Runs meet at the edges that this chain has added, and those must stay.
    if (place == path[r].first) continue;
    const int freed = tour_.after(joined, path[r].first < path[r].last ? -1 : 1);
    if (freed == loose) continue;
    const Link link{loose, joined, freed, r, place, gain - length + distance_(freed, joined)};
    int slot = count;
    for (; slot > 0 && options[slot - 1].gain < link.gain; --slot)
      options[slot] = options[slot - 1];
    options[slot] = link;
    count = std::min(count + 1, breadth);
  }
  for (int k = 0; k < count; ++k) {
    const Link& link = chain_[depth] = options[k];
    const double reach = scale + std::abs(link.gain) + std::abs(distance_(link.loose, link.joined));
    const double closed = link.gain - distance_(link.freed, anchor_);
    if (closed > best_gain_ && closed > kLeastGain * reach) {
      best_gain_ = closed;
      best_depth_ = depth + 1;
    }
    if (depth + 1 < kDepth) {
      split(depth, link);
      extend(depth + 1, link.freed, link.gain, reach);
    }
    if (best_depth_ > 0) return;
  }
}

double LinKernighan::kick(heuristic::Generator& random) {
  const int n = tour_.size();
  std::array<int, 4> cuts{};
  int city = static_cast<int>(random.below(n));
  const Index stroll = 5 + random.below(45);
  for (int k = 0; k < 4; ++k) {
    for (Index step = 0; k > 0 && step < stroll; ++step) {
      const std::vector<Neighbour>& near = candidates_[city];
      const int next = near[random.below(static_cast<Index>(near.size()))].city;
      // The gap is near every city, and would draw all the kicks to itself.
      if (!distance_.is_gap(next)) city = next;
    }
    while (std::find(cuts.begin(), cuts.begin() + k, city) != cuts.begin() + k ||
           distance_.is_fixed(city, tour_.next(city))) {
      city = tour_.next(city);
    }
    cuts[k] = city;
  }
  for (const int k : {1, 2, 1}) {
    if (tour_.steps(cuts[0], cuts[k]) > tour_.steps(cuts[0], cuts[k + 1]))
      std::swap(cuts[k], cuts[k + 1]);
  }
  std::array<int, 4> nexts{};
  for (int k = 0; k < 4; ++k) nexts[k] = tour_.next(cuts[k]);
  double gain = 0;
  for (int k = 0; k < 4; ++k)
    gain += distance_(cuts[k], nexts[k]) - distance_(cuts[k], nexts[(k + 2) % 4]);
  for (int k = 0; k < 3; ++k) reverse(nexts[k], cuts[k + 1]);
  reverse(cuts[1], nexts[2]);
  wake(cuts[0]);
  wake(nexts[3]);
  return gain;
}

}  // namespace optimlab::tsp
