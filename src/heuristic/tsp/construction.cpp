#include <algorithm>
#include <array>
#include <numeric>

#include "heuristic/tsp/cities.h"

namespace optimlab::tsp {

namespace {

// Paths that grow into a tour. With asymmetric distances, link 0 leads on and link 1 back.
struct Paths {
  std::vector<std::array<int, 2>> links;
  std::vector<int> far_end;
};

Paths link_shortest_edges(const Cities& cities, const Candidates& candidates, Limiter& limiter) {
  struct Edge {
    double length;
    int from;
    int to;
  };
  const int n = cities.size();
  std::vector<Edge> edges;
  edges.reserve(static_cast<std::size_t>(n) * 6);
  for (int city = 0; city < n; ++city) {
    for (std::size_t k = 0; k < std::min<std::size_t>(6, candidates[city].size()); ++k) {
      edges.push_back({candidates[city][k].distance, city, candidates[city][k].city});
    }
  }
  const auto shorter = [](const Edge& a, const Edge& b) {
    return a.length != b.length ? a.length < b.length
                                : std::pair(a.from, a.to) < std::pair(b.from, b.to);
  };
  std::sort(edges.begin(), edges.end(), limiter.ticking(shorter, static_cast<Index>(edges.size())));
  Paths paths{std::vector<std::array<int, 2>>(n, {-1, -1}), std::vector<int>(n)};
  std::iota(paths.far_end.begin(), paths.far_end.end(), 0);
  for (const Edge& edge : edges) {
    limiter.tick(10);
    int& out = paths.links[edge.from][cities.symmetric() && paths.links[edge.from][0] >= 0 ? 1 : 0];
    int& in = paths.links[edge.to][cities.symmetric() && paths.links[edge.to][1] >= 0 ? 0 : 1];
    const int head = paths.far_end[edge.from];
    const int tail = paths.far_end[edge.to];
    if (out >= 0 || in >= 0 || head == edge.to) continue;
    out = edge.to;
    in = edge.from;
    paths.far_end[head] = tail;
    paths.far_end[tail] = head;
  }
  return paths;
}

}  // namespace

// The shortest edges that fit make paths, and each path is followed by the nearest other one.
std::vector<int> greedy_tour(const Cities& cities, const Candidates& candidates, Limiter& limiter) {
  const Paths paths = link_shortest_edges(cities, candidates, limiter);
  std::vector<int> ends;
  std::vector<int> slot(cities.size(), -1);
  for (int city = 0; city < cities.size(); ++city) {
    if (paths.links[city][1] >= 0 && (!cities.symmetric() || paths.links[city][0] >= 0)) continue;
    slot[city] = static_cast<int>(ends.size());
    ends.push_back(city);
  }
  const auto close = [&](int end) {
    if (slot[end] < 0) return;
    ends[slot[end]] = ends.back();
    slot[ends.back()] = slot[end];
    slot[end] = -1;
    ends.pop_back();
  };
  // Very many paths, as from duplicate cities, must not make this quadratic.
  const std::size_t window = std::max<std::size_t>(100, 400000000 / ends.size());
  std::vector<int> tour;
  for (int first = ends[0]; first >= 0;) {
    close(first);
    close(paths.far_end[first]);
    for (int city = first, previous = -1; city >= 0;) {
      tour.push_back(city);
      const auto& links = paths.links[city];
      city = links[0] != previous ? links[0] : links[1];
      previous = tour.back();
    }
    first = -1;
    double least = kInfinity;
    const std::size_t count = std::min(window, ends.size());
    limiter.tick(static_cast<Index>(10 * count));
    for (std::size_t k = 0; k < count && least != 0; ++k) {
      const double distance = cities(tour.back(), ends[k]);
      if (distance >= least) continue;
      least = distance;
      first = ends[k];
    }
  }
  return tour;
}

void cut_open(const Cities& cities, std::vector<int>& tour) {
  const Ends& ends = cities.ends();
  auto front = tour.begin();
  if (ends.first != kAnyCity) {
    front = std::find(tour.begin(), tour.end(), ends.first);
  } else if (ends.last != kAnyCity) {
    front = std::find(tour.begin(), tour.end(), ends.last) + 1;
  } else {
    double longest = cities(tour.back(), tour.front());
    for (auto city = tour.begin() + 1; city != tour.end(); ++city) {
      if (cities(city[-1], *city) <= longest) continue;
      longest = cities(city[-1], *city);
      front = city;
    }
  }
  std::rotate(tour.begin(), front, tour.end());
}

std::vector<int> exact_tour(const Cities& cities) {
  // The last stop is home. cost(set, j) is that of the best path from home through the set to j.
  const int m = cities.stops() - 1;
  if (m == 0) return {0};
  std::vector<double> costs(static_cast<std::size_t>(m) << m, kInfinity);
  const auto best_way = [&](int set, int to) {
    std::pair<double, int> best{set == 0 ? cities.if_allowed(m, to) : kInfinity, m};
    for (int j = 0; j < m; ++j) {
      if (((set >> j) & 1) != 0)
        best = std::min(best, {costs[set * m + j] + cities.if_allowed(j, to), j});
    }
    return best;
  };
  for (int set = 1; set < 1 << m; ++set) {
    for (int j = 0; j < m; ++j) {
      if (((set >> j) & 1) != 0) costs[set * m + j] = best_way(set ^ (1 << j), j).first;
    }
  }
  std::vector<int> tour{m};
  for (int set = (1 << m) - 1; set != 0; set ^= 1 << tour.back()) {
    tour.push_back(best_way(set, tour.back()).second);
  }
  std::reverse(tour.begin(), tour.end());
  tour.resize(cities.size());
  return tour;
}

}  // namespace optimlab::tsp
