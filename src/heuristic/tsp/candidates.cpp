#include <algorithm>
#include <numeric>
#include <utility>

#include "heuristic/tsp/cities.h"

namespace optimlab::tsp {

namespace {

constexpr int kAnywhere = -1;

// A k-d tree, whose node i has the children 2i and 2i + 1.
class Tree {
 public:
  Tree(const Cities& cities, Limiter& limiter)
      : cities_(cities),
        limiter_(limiter),
        dimensions_(cities.dimensions()),
        order_(cities.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    Index nodes = 2;
    while (nodes * kLeaf < Index{2} * cities.size()) nodes *= 2;
    boxes_.resize(2 * nodes * dimensions_);
    build(1, 0, cities.size());
  }

  const std::vector<int>& order() const { return order_; }

  // The nearest cities anywhere, or in one orthant, whose bit k means "above in coordinate k".
  const std::vector<Neighbour>& nearest(int city, std::size_t most, int orthant) {
    city_ = city;
    most_ = most;
    orthant_ = orthant;
    found_.clear();
    search(1, 0, cities_.size());
    return found_;
  }

 private:
  static constexpr int kLeaf = 8;

  double* low(Index node) { return &boxes_[2 * node * dimensions_]; }
  double* high(Index node) { return low(node) + dimensions_; }

  void build(Index node, int first, int last) {
    limiter_.tick(Index{10} * (last - first));
    int widest = 0;
    for (int k = 0; k < dimensions_; ++k) {
      low(node)[k] = kInfinity;
      high(node)[k] = -kInfinity;
      for (int i = first; i < last; ++i) {
        low(node)[k] = std::min(low(node)[k], cities_.place(order_[i])[k]);
        high(node)[k] = std::max(high(node)[k], cities_.place(order_[i])[k]);
      }
      if (high(node)[k] - low(node)[k] > high(node)[widest] - low(node)[widest]) widest = k;
    }
    // The order within a leaf decides between neighbours that are equally near.
    if (last - first <= kLeaf) return std::sort(order_.begin() + first, order_.begin() + last);
    const int middle = first + (last - first) / 2;
    std::nth_element(
        order_.begin() + first, order_.begin() + middle, order_.begin() + last, [&](int a, int b) {
          return std::pair(cities_.place(a)[widest], a) < std::pair(cities_.place(b)[widest], b);
        });
    build(2 * node, first, middle);
    build(2 * node + 1, middle, last);
  }

  // The squared distance to a box, or infinity if the box misses the orthant.
  double gap(const double* from, const double* to) const {
    const double* at = cities_.place(city_);
    double squares = 0;
    bool elsewhere = orthant_ == kAnywhere;
    for (int k = 0; k < dimensions_; ++k) {
      if (orthant_ != kAnywhere &&
          (((orthant_ >> k) & 1) != 0 ? to[k] <= at[k] : from[k] > at[k])) {
        return kInfinity;
      }
      elsewhere = elsewhere || from[k] != at[k] || to[k] != at[k];
      const double side = std::max({from[k] - at[k], at[k] - to[k], 0.0});
      squares += side * side;
    }
    return elsewhere ? squares : kInfinity;
  }

  double reach() const { return found_.size() < most_ ? kInfinity : found_.back().distance; }

  void search(Index node, int first, int last) {
    if (last - first <= kLeaf) {
      for (int i = first; i < last; ++i) {
        const double squares = gap(cities_.place(order_[i]), cities_.place(order_[i]));
        if (order_[i] != city_ && squares < reach())
          keep_if_near(found_, most_, {order_[i], squares});
      }
      return;
    }
    const int middle = first + (last - first) / 2;
    const double left = gap(low(2 * node), high(2 * node));
    const double right = gap(low(2 * node + 1), high(2 * node + 1));
    if (right < left && right < reach()) search(2 * node + 1, middle, last);
    if (left < reach()) search(2 * node, first, middle);
    if (right >= left && right < reach()) search(2 * node + 1, middle, last);
  }

  const Cities& cities_;
  Limiter& limiter_;
  int dimensions_;
  std::vector<int> order_;
  std::vector<double> boxes_;
  std::vector<Neighbour> found_;
  int city_ = 0;
  std::size_t most_ = 0;
  int orthant_ = kAnywhere;
};

// Without coordinates, the likes of the orthants: again and again the nearest city that is no
// closer to one already chosen than to this one.
void scan(const Cities& cities, int city, std::vector<Neighbour>& open,
          std::vector<Neighbour>& chosen) {
  open.clear();
  const auto between = [&](int a, int b) {
    return cities.symmetric() ? cities(b, a) : cities(a, b);
  };
  for (int step = 1; step < cities.size(); ++step) {
    const int other = (city + step) % cities.size();
    open.push_back({other, between(city, other)});
    keep_if_near(chosen, cities.symmetric() ? 8 : 10, open.back());
  }
  for (int round = 0; round < 5 && !open.empty(); ++round) {
    const Neighbour next =
        *std::min_element(open.begin(), open.end(),
                          [](const auto& a, const auto& b) { return a.distance < b.distance; });
    chosen.push_back(next);
    const auto shadowed = [&](const Neighbour& other) {
      return other.city == next.city || between(next.city, other.city) < other.distance;
    };
    open.erase(std::remove_if(open.begin(), open.end(), shadowed), open.end());
  }
}

std::vector<Neighbour> in_order(const Cities& cities, int city,
                                const std::vector<Neighbour>& found) {
  std::vector<Neighbour> list;
  list.reserve(found.size());
  for (const Neighbour& one : found) {
    const auto same = [&](const Neighbour& other) { return other.city == one.city; };
    if (std::none_of(list.begin(), list.end(), same)) {
      keep_if_near(list, found.size(), {one.city, cities(city, one.city)});
    }
  }
  return list;
}

}  // namespace

void keep_if_near(std::vector<Neighbour>& nearest, std::size_t most, const Neighbour& offered) {
  if (nearest.size() == most) {
    if (offered.distance >= nearest.back().distance) return;
    nearest.pop_back();
  }
  auto place = nearest.end();
  while (place != nearest.begin() && (place - 1)->distance > offered.distance) --place;
  nearest.insert(place, offered);
}

// The nearest cities alone would never lead out of a cluster, so each direction adds its own.
Candidates find_candidates(const Cities& cities, std::vector<int>& rough_tour, Limiter& limiter) {
  Candidates candidates(cities.size());
  std::vector<Neighbour> found;
  const int dimensions = cities.dimensions();
  if (dimensions == 0 || dimensions > 3) {
    std::vector<Neighbour> open;
    for (int city = 0; city < cities.size(); ++city) {
      limiter.tick(Index{10} * cities.size());
      found.clear();
      scan(cities, city, open, found);
      candidates[city] = in_order(cities, city, found);
    }
    return candidates;
  }
  Tree tree(cities, limiter);
  rough_tour = tree.order();
  for (const int city : tree.order()) {
    limiter.tick(2000);
    found = tree.nearest(city, 5, kAnywhere);
    for (int orthant = 0; orthant < 1 << dimensions; ++orthant) {
      const auto& nearest = tree.nearest(city, dimensions < 3 ? 2 : 1, orthant);
      found.insert(found.end(), nearest.begin(), nearest.end());
    }
    candidates[city] = in_order(cities, city, found);
  }
  return candidates;
}

// Any city may become a free end. From the gap, it is the most remote ones that are worth a try.
void add_gap(const Cities& cities, Candidates& candidates) {
  const bool free_end = cities.ends().first == kAnyCity || cities.ends().last == kAnyCity;
  std::vector<Neighbour> remote;
  for (int city = 0; city < cities.size(); ++city) {
    std::vector<Neighbour>& near = candidates[city];
    if (city == cities.ends().first || city == cities.ends().last) continue;
    keep_if_near(remote, 8, {city, -near[1].distance});
    if (free_end) keep_if_near(near, near.size() + 1, {cities.size(), 0});
  }
  for (Neighbour& neighbour : remote) neighbour.distance = 0;
  candidates.push_back(remote);
}

}  // namespace optimlab::tsp
