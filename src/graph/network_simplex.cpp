// The primal simplex method on a spanning tree. An added root and an artificial edge to each
// vertex give the first tree. The tree stays strongly feasible (any vertex can send flow up to
// the root), which rules out cycling.
//
// Edges are priced in whole numbers of a small unit, so that potentials can be shifted without
// error. If that rounds the costs, the last pivots and the proof use the costs themselves.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "graph/basis_tree.h"
#include "graph/tolerances.h"
#include "graph/transshipment.h"
#include "graph/vertex_heap.h"

namespace optimlab::graph {

namespace {

class NetworkSimplex {
 public:
  NetworkSimplex(Transshipment& problem, Run& run)
      : problem_(problem),
        edges_(problem.edges),
        run_(run),
        rounding_(rounding_of(problem.cost, edges_.size)),
        offers_(edges_.size),
        ways_(edges_.size),
        tree_(edges_.vertices) {
    std::fill_n(problem.flow, edges_.size, 0);
    for (int vertex = 0; vertex < edges_.vertices; ++vertex) {
      const double supply = problem.supply[vertex];
      tree_.hang(vertex + 1, kRoot, {kNone, supply >= 0, std::abs(supply), kInfinity});
    }
  }

  void solve(const RecordCycle& record) {
    choose_unit();
    plant_tree(deal_offers());
    if (run_.tracing()) record(nullptr, {}, 0);
    Index shifted = 0;
    for (int place = choose_by_units(); place != kNone; place = choose_by_units()) {
      const std::int64_t slope = slope_in_units(offers_[place], tree_.potentials());
      const int head = offers_[place].head;
      const int top = pivot(place, record);
      if (top == kNone) continue;
      const int count = tree_.raise(top, top == head ? slope : -slope);
      run_.limiter.tick(count);
      shifted += count;
      if (shifted > kShiftsPerRenumbering * (Index{count_} + kRenumberingPerNode * tree_.size())) {
        renumber();
        shifted = 0;
      }
    }
    prices_ = Buffer<Price>(tree_.size(), Price{});
    reprice(tree_.next(kRoot), tree_.size() - 1);
    if (rounding_ == 0) return;
    for (int place = choose_by_prices(); place != kNone; place = choose_by_prices()) {
      if (const int top = pivot(place, record); top != kNone) reprice(top, tree_[top].size);
    }
  }

  void write_flow() {
    double unsent = 0;
    double unmet = 0;
    for (int node = 1; node < tree_.size(); ++node) {
      const Basic& basic = tree_[node].basic;
      if (basic.place == kNone) {
        (basic.upward ? unsent : unmet) += basic.flow;
      } else {
        problem_.flow[edge_at(basic.place)] = std::clamp(basic.flow, 0.0, basic.capacity);
      }
    }
    problem_.shortfall = std::max(unsent, unmet);
    problem_.feasible = problem_.shortfall <= problem_.slack;
  }

  // Rounding may leave vertices under the penalty. They get no more of it than optimality needs.
  void write_potentials() {
    double lift = 0;
    for (int place = 0; place < count_; ++place) {
      const Price& tail = prices_[offers_[place].tail];
      const Price& head = prices_[offers_[place].head];
      if (tail.penalty == head.penalty) continue;
      lift = std::max(lift, -(cost_at(place) + tail.cost - head.cost));
    }
    problem_.potential.resize(edges_.vertices);
    for (int node = 1; node < tree_.size(); ++node) {
      const Price& price = prices_[node];
      problem_.potential[tree_.vertex(node)] = price.cost + (price.penalty > 0 ? lift : 0);
    }
  }

 private:
  using Basic = BasisTree::Basic;
  using Potential = BasisTree::Potential;

  static constexpr int kRoot = BasisTree::kRoot;

  // Renumbering visits every edge and, at more cost, every node. It must stay a small share.
  static constexpr Index kShiftsPerRenumbering = 4;
  static constexpr Index kRenumberingPerNode = 8;

  // An edge, turned the way in which its flow can change. In the tree its slope is zero.
  struct Offer {
    int tail;
    int head;
    std::int64_t cost;
  };

  // A potential. The artificial cost is kept apart, so that it swallows no digits of the real one.
  struct Price {
    double cost;
    double penalty;
    double error;
  };

  int edge_at(int place) const { return std::abs(ways_[place]) - 1; }
  double cost_at(int place) const {
    return (ways_[place] > 0 ? 1 : -1) * problem_.cost[edge_at(place)];
  }

  static std::int64_t slope_in_units(const Offer& offer, const Potential* potentials) {
    return offer.cost + static_cast<std::int64_t>(potentials[offer.tail] - potentials[offer.head]);
  }

  std::int64_t in_units(double cost) const {
    return static_cast<std::int64_t>(unit_bits_ == 0 ? cost : std::ldexp(cost, unit_bits_));
  }

  void choose_unit() {
    for (int edge = 0; edge < edges_.size; ++edge) penalty_ += 4 * std::abs(problem_.cost[edge]);
    if (rounding_ == 0) {
      ++penalty_;
      return;
    }
    unit_bits_ = kPenaltyBits - 1 - std::ilogb(penalty_);
    least_slope_ = tree_.size() + in_units(rounding_ * penalty_);
  }

  // Edges mostly come grouped by vertex. Dealing them out gives each block some of every part.
  // Returns the place of each.
  Buffer<int> deal_offers() {
    Buffer<int> places(edges_.size);
    const int stride = std::max(3, edges_.size / std::max(edges_.vertices, 1));
    for (int first = 0; first < stride; ++first) {
      for (int edge = first; edge < edges_.size; edge += stride) {
        run_.limiter.tick(10);
        if (problem_.capacity[edge] == 0) continue;
        offers_[count_] = {edges_.tail(edge) + 1, edges_.head(edge) + 1,
                           in_units(problem_.cost[edge])};
        ways_[count_] = along(edge, true);
        places[edge] = count_++;
      }
    }
    block_ = std::max(16, static_cast<int>(1.5 * std::sqrt(count_)));
    return places;
  }

  // Puts each vertex with no supply on a cheap path to a demand, by Dijkstra's method backwards.
  // The pivots that this saves would each cost as much as the path is long.
  void plant_tree(const Buffer<int>& places) {
    const int vertices = edges_.vertices;
    const Adjacency into({vertices, edges_.size, edges_.to, edges_.from, true}, run_.limiter);
    Buffer<double> distance(vertices, kInfinity);
    Buffer<int> way_on(vertices, kNone);
    VertexHeap heap(vertices);
    Potential* potentials = tree_.potentials();
    std::vector<int> order;
    for (int vertex = 0; vertex < vertices; ++vertex) {
      if (problem_.supply[vertex] >= 0) continue;
      heap.lower(vertex, distance[vertex] = 0);
      potentials[vertex + 1] = in_units(penalty_);
    }
    while (!heap.empty()) {
      const int vertex = heap.pop();
      order.push_back(vertex + 1);
      run_.limiter.tick(Index{10} * (into.degree(vertex) + 1));
      if (const int edge = way_on[vertex]; edge != kNone) {
        const Offer& offer = offers_[places[edge]];
        tree_.hang(offer.tail, offer.head, {places[edge], true, 0, problem_.capacity[edge]});
        potentials[offer.tail] = potentials[offer.head] - offer.cost;
      }
      for (int arc = into.first(vertex); arc < into.last(vertex); ++arc) {
        const auto [tail, edge] = into[arc];
        if (problem_.supply[tail] != 0 || problem_.capacity[edge] == 0) continue;
        const double offer = distance[vertex] + std::max(problem_.cost[edge], 0.0);
        if (offer >= distance[tail]) continue;
        way_on[tail] = edge;
        heap.lower(tail, distance[tail] = offer);
      }
    }
    for (int vertex = 0; vertex < vertices; ++vertex) {
      if (distance[vertex] == kInfinity) order.push_back(vertex + 1);
    }
    tree_.thread(order);
  }

  void renumber() {
    const Buffer<int> number = tree_.renumber();
    for (int place = 0; place < count_; ++place) {
      offers_[place].tail = number[offers_[place].tail];
      offers_[place].head = number[offers_[place].head];
    }
  }

  // The steepest edge of the next block that has any with a slope below `steepest`.
  template <class Number, class Slope>
  int choose_entering(Number steepest, Slope slope_at) {
    int best = kNone;
    for (int seen = 0; seen < count_ && best == kNone;) {
      const int end = std::min(cursor_ + block_, count_);
      for (int place = cursor_; place < end; ++place) {
        const Number slope = slope_at(place);
        best = slope < steepest ? place : best;
        steepest = std::min(slope, steepest);
      }
      seen += end - cursor_;
      run_.evaluate(end - cursor_);
      cursor_ = end == count_ ? 0 : end;
    }
    return best;
  }

  int choose_by_units() {
    return choose_entering(-least_slope_,
                           [offers = offers_.begin(), potentials = tree_.potentials()](int place) {
                             return slope_in_units(offers[place], potentials);
                           });
  }

  // A gain counts only if it exceeds its rounding error.
  int choose_by_prices() {
    return choose_entering(0.0, [this](int place) {
      const Price& tail = prices_[offers_[place].tail];
      const Price& head = prices_[offers_[place].head];
      const double cost = cost_at(place);
      const double slope = cost + (tail.cost - head.cost) + (tail.penalty - head.penalty);
      return -slope > tail.error + head.error + rounding_ * std::abs(cost) ? slope : 0;
    });
  }

  // Where flow is held up on its way down the tree from the apex, over the entering edge, and up
  // again. Of the edges that block it, the last in that order leaves.
  struct Bottleneck {
    int apex;
    int leaving;  // the node under that edge, or kNone if it is the entering one
    bool going_up;
    double amount;
  };

  Bottleneck find_bottleneck(int from, int to, double capacity) {
    double room_down = capacity;
    double room_up = kInfinity;
    int blocks_down = kNone;
    int blocks_up = kNone;
    Index length = 0;
    for (; from != to; ++length) {
      if (tree_[from].size < tree_[to].size) {
        const double room = tree_[from].basic.room(false);
        if (room < room_down) std::tie(room_down, blocks_down) = std::pair(room, from);
        from = tree_[from].parent;
      } else {
        const double room = tree_[to].basic.room(true);
        if (room <= room_up) std::tie(room_up, blocks_up) = std::pair(room, to);
        to = tree_[to].parent;
      }
    }
    run_.limiter.tick(8 * length);
    if (room_up <= room_down) return {from, blocks_up, true, room_up};
    return {from, blocks_down, false, room_down};
  }

  // Returns the top of the subtree that has moved, if any has.
  int pivot(int place, const RecordCycle& record) {
    const int from = offers_[place].tail;
    const int to = offers_[place].head;
    const bool forward = ways_[place] > 0;
    const double capacity = problem_.capacity[edge_at(place)];
    const auto [apex, leaving, going_up, amount] = find_bottleneck(from, to, capacity);
    if (amount == kInfinity) {
      throw Halt{{Status::Stalled, "Rounding hides whether a cycle of unlimited capacity pays."}};
    }
    Walk cycle;
    if (run_.tracing()) {
      trace(from, apex, false, cycle);
      std::reverse(cycle.begin(), cycle.end());
      cycle.push_back(ways_[place]);
      trace(to, apex, true, cycle);
    }
    if (amount > 0) {
      send(from, apex, -amount);
      send(to, apex, amount);
    }
    const int top = leaving == kNone ? kNone : going_up ? to : from;
    if (leaving == kNone) {
      rest(place, forward);
    } else {
      const Basic& left = tree_[leaving].basic;
      if (left.place != kNone) rest(left.place, left.upward == going_up);
      tree_.exchange(leaving, top, going_up ? from : to, apex,
                     {place, forward != going_up, forward ? amount : capacity - amount, capacity});
    }
    ++run_.iterations;
    if (run_.tracing()) {
      if (run_.steps.complete()) write_flow();
      record("pivot", cycle, amount);
    }
    return top;
  }

  void trace(int node, int apex, bool going_up, Walk& cycle) {
    for (; node != apex; node = tree_[node].parent) {
      const Basic& basic = tree_[node].basic;
      if (basic.place == kNone) continue;
      cycle.push_back(along(edge_at(basic.place), basic.upward == going_up));
    }
  }

  void send(int node, int apex, double upwards) {
    for (; node != apex; node = tree_[node].parent) {
      Basic& basic = tree_[node].basic;
      basic.flow += basic.upward ? upwards : -upwards;
    }
  }

  void rest(int place, bool full) {
    const int edge = edge_at(place);
    problem_.flow[edge] = full ? problem_.capacity[edge] : 0;
    if (full == (ways_[place] < 0)) return;
    ways_[place] = -ways_[place];
    offers_[place] = {offers_[place].head, offers_[place].tail, -offers_[place].cost};
  }

  // Prices are summed afresh from the parent's, so that errors do not pile up over pivots.
  void reprice(int first, int count) {
    for (int k = 0, node = first; k < count; ++k, node = tree_.next(node)) {
      const Basic& basic = tree_[node].basic;
      if (basic.place == kNone) {
        prices_[node] = {0, basic.upward ? 0 : penalty_, 0};
        continue;
      }
      const Price& above = prices_[tree_[node].parent];
      const double step = (basic.upward ? -1 : 1) * problem_.cost[edge_at(basic.place)];
      const double cost = above.cost + step;
      prices_[node] = {cost, above.penalty,
                       above.error + rounding_ * (std::abs(cost) + std::abs(step))};
    }
    run_.limiter.tick(Index{8} * count);
  }

  Transshipment& problem_;
  const Edges& edges_;
  Run& run_;
  double rounding_;
  double penalty_ = 0;            // outweighs any path
  int unit_bits_ = 0;             // a cost of 1 is 2 to this power units
  std::int64_t least_slope_ = 0;  // in units; less may be rounding
  int count_ = 0;                 // of the offers
  int block_ = 0;
  int cursor_ = 0;
  Buffer<Offer> offers_;
  Buffer<int> ways_;  // each offer's edge, as in a Walk
  BasisTree tree_;
  Buffer<Price> prices_;
};

}  // namespace

void network_simplex(Transshipment& problem, const RecordCycle& record, Run& run) {
  NetworkSimplex simplex(problem, run);
  try {
    simplex.solve(record);
  } catch (...) {
    simplex.write_flow();
    throw;
  }
  simplex.write_flow();
  simplex.write_potentials();
}

}  // namespace optimlab::graph
