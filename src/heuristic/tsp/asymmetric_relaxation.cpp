#include <algorithm>
#include <numeric>

#include "core/assignment.h"
#include "heuristic/tsp/asymmetric.h"

namespace optimlab::tsp {

namespace {

constexpr int kAsymmetricCandidates = 10;

// An assignment can take cubic time, so a large one gets only so many looks at each distance,
// and a third of the time that is left. The stops that it has not reached then take what is free.
constexpr Index kLooksPerDistance = 30;
constexpr Index kLooksAnyway = 200000000;

// Returns each stop's successor. The rows of the assignment are the stops entered, since the
// distances into one lie side by side.
std::vector<int> assign_successors(const Cities& cities, Tolls& tolls, Limiter& limiter) {
  const int n = cities.stops();
  std::vector<int> all(n);
  std::iota(all.begin(), all.end(), 0);
  std::vector<double> costs(n);
  const auto ways_into = [&](int to) {
    for (int from = 0; from < n; ++from) costs[from] = cities.if_allowed(from, to);
    return Assignment::Options{all.data(), costs.data(), n};
  };
  Assignment assignment(n, n, ways_into, limiter);
  const Index most_looks = kLooksAnyway + kLooksPerDistance * n * n;
  const double latest = (2 * Limiter::now() + limiter.deadline()) / 3;
  for (int to = 0; to < n && assignment.options_seen() < most_looks && Limiter::now() < latest;
       ++to) {
    assignment.add(to);
  }
  std::vector<int> successor(n);
  for (int from = 0; from < n; ++from) {
    successor[from] = assignment.row_of(from);
    tolls.leaving.push_back(assignment.column_price(from));
  }
  for (int to = 0; to < n; ++to) {
    limiter.tick(Index{4} * n);
    ways_into(to);
    double toll = kInfinity;
    int nearest_free = Assignment::kFree;
    for (int from = 0; from < n; ++from) {
      costs[from] -= tolls.leaving[from];
      toll = std::min(toll, costs[from]);
      if (successor[from] != Assignment::kFree) continue;
      if (nearest_free == Assignment::kFree || costs[from] < costs[nearest_free]) {
        nearest_free = from;
      }
    }
    tolls.entering.push_back(toll);
    if (assignment.column_of(to) == Assignment::kFree) successor[nearest_free] = to;
  }
  return successor;
}

// Karp's patching: each cycle, from the longest down, joins the tour by the best swap of
// successors.
void patch_cycles(const Cities& cities, std::vector<int>& successor, Limiter& limiter) {
  std::vector<std::vector<int>> cycles;
  std::vector<bool> seen(successor.size());
  for (int first = 0; first < cities.stops(); ++first) {
    if (!seen[first]) cycles.emplace_back();
    for (int stop = first; !seen[stop]; stop = successor[stop]) {
      seen[stop] = true;
      cycles.back().push_back(stop);
    }
  }
  std::stable_sort(cycles.begin(), cycles.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  std::vector<int>& joined = cycles.front();
  for (auto cycle = cycles.begin() + 1; cycle != cycles.end(); ++cycle) {
    std::tuple<double, int, int> best{kInfinity, joined.front(), cycle->front()};
    for (const int b : *cycle) {
      limiter.tick(10 * static_cast<Index>(joined.size()));
      for (const int a : joined) {
        const double rise = cities(a, successor[b]) + cities(b, successor[a]) -
                            cities(a, successor[a]) - cities(b, successor[b]);
        best = std::min(best, {rise, a, b});
      }
    }
    std::swap(successor[std::get<1>(best)], successor[std::get<2>(best)]);
    joined.insert(joined.end(), cycle->begin(), cycle->end());
  }
}

Candidates cheapest_after_tolls(const Cities& cities, const Tolls& tolls, Limiter& limiter) {
  const int n = cities.stops();
  Candidates candidates(n);
  for (int from = 0; from < n; ++from) {
    limiter.tick(Index{10} * n);
    // Starting behind each stop spreads the ties.
    for (int step = 1; step < n; ++step) {
      const int to = from + step < n ? from + step : from + step - n;
      const double cost = cities.if_allowed(from, to) - tolls.leaving[from] - tolls.entering[to];
      if (cost < kInfinity) keep_if_near(candidates[from], kAsymmetricCandidates, {to, cost});
    }
  }
  return candidates;
}

}  // namespace

Relaxation relax_to_assignment(const Cities& cities, std::vector<int>& tour, Limiter& limiter) {
  Relaxation relaxation;
  std::vector<int> successor = assign_successors(cities, relaxation.guide.tolls, limiter);
  int paired = 0;
  for (int stop = 0; stop < cities.stops(); ++stop) paired += successor[successor[stop]] == stop;
  relaxation.guide.nearly_symmetric = paired > cities.stops() / 10;
  patch_cycles(cities, successor, limiter);
  for (int k = 0, city = cities.stops() - 1; k < cities.size(); ++k) {
    tour[k] = city = successor[city];
  }
  relaxation.candidates = cheapest_after_tolls(cities, relaxation.guide.tolls, limiter);
  return relaxation;
}

}  // namespace optimlab::tsp
