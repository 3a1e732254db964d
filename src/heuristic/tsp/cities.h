#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "core/limiter.h"
#include "heuristic/tolerances.h"

namespace optimlab::tsp {

// ThereAndBack is a matrix plus its transpose. Exact is the Euclidean distance. Those after it are
// TSPLIB's, which are whole numbers, but for Sphere: kilometres along the great circle, from
// latitude and longitude in degrees.
enum class Metric : std::uint8_t {
  Matrix,
  Packed,
  ThereAndBack,
  Exact,
  Rounded,
  Ceiling,
  Manhattan,
  Maximum,
  Att,
  Geographic,
  Sphere
};

constexpr int kAnyCity = -1;

// An open tour does not return, and may have to start or to end at a given city.
struct Ends {
  bool open = false;
  int first = kAnyCity;
  int last = kAnyCity;
};

// The distances between cities, which are numbered from 0. To the searches an open tour is a round
// trip with one more stop, the gap, which is no distance from any city and is tied to fixed ends.
class Cities {
 public:
  // `data` is a matrix of distances, its lower triangle by columns, or a matrix of coordinates
  // with a row for each city. It must outlive this object.
  Cities(Metric metric, const double* data, int count, int dimensions, Ends ends, Limiter& limiter);

  // For a matrix: the same cities, with the sum of the distances there and back.
  Cities there_and_back() const;

  int size() const { return count_; }
  bool symmetric() const { return symmetric_; }

  const Ends& ends() const { return ends_; }
  int stops() const { return count_ + (ends_.open ? 1 : 0); }
  bool is_gap(int stop) const { return stop == count_; }
  bool is_fixed(int from, int to) const {
    const auto tied = [this](int a, int b) {
      return (is_gap(a) && b == ends_.first) || (a == ends_.last && is_gap(b));
    };
    return tied(from, to) || (symmetric_ && tied(to, from));
  }

  // The distance, or infinity if no tour that runs from its first city to its last has that edge.
  double if_allowed(int from, int to) const {
    if (from == to) return kInfinity;
    if (is_gap(from)) return ends_.first == kAnyCity || to == ends_.first ? 0 : kInfinity;
    if (is_gap(to)) return ends_.last == kAnyCity || from == ends_.last ? 0 : kInfinity;
    return to == ends_.first || from == ends_.last ? kInfinity : (*this)(from, to);
  }

  double operator()(int from, int to) const {
    if (is_gap(from) || is_gap(to)) return is_fixed(from, to) ? -kFixedEdgeDiscount : 0;
    if (table_ != nullptr) return table_[from + static_cast<Index>(to) * count_];
    if (dimensions_ != 2 || metric_ > Metric::Rounded) return compute(from, to);
    const double dx = place(from)[0] - place(to)[0];
    const double dy = place(from)[1] - place(to)[1];
    const double length = std::sqrt(dx * dx + dy * dy);
    return metric_ == Metric::Exact ? length : whole(length + 0.5);
  }

  // Of a tour that numbers the cities from 1. Fixed ends count as in their places, wherever they
  // stand.
  double length(const double* tour) const;
  // Gives back the discounts by which fixed edges are forced into a tour.
  void add_to_each_tour(double amount) { offset_ = amount; }

  // Points whose Euclidean distances are in about the same order. A table has no dimensions.
  int dimensions() const { return dimensions_; }
  const double* place(int city) const { return &places_[static_cast<Index>(city) * dimensions_]; }

 private:
  static double whole(double length) {
    return length < kAllWhole ? static_cast<double>(static_cast<std::int64_t>(length)) : length;
  }
  double compute(int from, int to) const;
  void place_on_globe();

  Metric metric_;
  const double* data_;
  int count_;
  int dimensions_;
  Ends ends_;
  double offset_ = 0;
  bool symmetric_ = true;
  std::vector<double> places_;
  std::vector<double> cache_;
  const double* table_ = nullptr;
};

struct Neighbour {
  int city;
  double distance;
};

// For each city the few that a good tour might visit next, nearest first.
using Candidates = std::vector<std::vector<Neighbour>>;

// Puts the neighbour in its place, if it is among the `most` nearest.
void keep_if_near(std::vector<Neighbour>& nearest, std::size_t most, const Neighbour& offered);

// Cities with coordinates are soon put in an order that keeps near ones together. It is left in
// `rough_tour`, for a search that is cut short.
Candidates find_candidates(const Cities& cities, std::vector<int>& rough_tour, Limiter& limiter);
std::vector<int> greedy_tour(const Cities& cities, const Candidates& candidates, Limiter& limiter);

// For an open tour: cuts a round trip where that suits the ends, and lets moves reach the gap.
void cut_open(const Cities& cities, std::vector<int>& tour);
void add_gap(const Cities& cities, Candidates& candidates);

// A shortest tour by Held and Karp's recursion, for a dozen cities or so.
std::vector<int> exact_tour(const Cities& cities);

}  // namespace optimlab::tsp
