#pragma once

#include <array>

#include "heuristic/tsp/cities.h"
#include "heuristic/tsp/tour.h"

// What only asymmetric distances need.
namespace optimlab::tsp {

// Prices of leaving and of entering each stop. Taking them off the distances changes all tours
// alike, but shows far better which edges a short one can afford.
struct Tolls {
  std::vector<double> leaving;
  std::vector<double> entering;
};

struct AsymmetricGuide {
  Tolls tolls;
  bool nearly_symmetric = false;  // many stops are their successor's successor
};

// The cheapest way to give each stop a successor yields the guide, the candidates by distance less
// tolls, and cycles that are patched into a first tour, which is written over `tour`.
struct Relaxation {
  AsymmetricGuide guide;
  Candidates candidates;
};

Relaxation relax_to_assignment(const Cities& cities, std::vector<int>& tour, Limiter& limiter);

// a [a1 .. b] [b1 .. c] c1 becomes a [b1 .. c] [a1 .. b] c1.
struct Exchange {
  int a;
  int b1;
  int c1;
};

// Looks for a chain of exchanges that shortens a tour, each of which takes out the edge that the
// one before closed the tour with. Nothing is reversed, and the tour is not touched.
class ExchangeChain {
 public:
  ExchangeChain(const Cities& cities, const Candidates& candidates, const Tolls& tolls,
                const Tour& tour)
      : cities_(cities), candidates_(candidates), tolls_(tolls), tour_(tour) {}

  // Starts by cutting the edge that leaves the city. Returns the gain, or 0.
  double find(int city);

  int size() const { return best_depth_; }
  const Exchange& operator[](int depth) const { return chain_[depth]; }

 private:
  static constexpr int kDepth = 12;

  // The path from `origin_` to the loose end is a list of runs of places in the tour.
  struct Run {
    int first;
    int last;
  };
  using Path = std::array<Run, 2 * kDepth + 1>;
  struct Spot {
    int run;
    int place;
  };
  struct Link {
    Exchange exchange;
    Spot b1;
    Spot c1;
    int freed;
    double gain;
  };

  double cost(int from, int to) const {
    return cities_(from, to) - tolls_.leaving[from] - tolls_.entering[to];
  }
  double size_of(int from, int to) const;
  bool locate(int depth, int city, Spot& spot) const;
  void split(int depth, const Link& link);
  void extend(int depth, int loose, double gain);
  bool beats_rounding(int depth, double gain) const;

  const Cities& cities_;
  const Candidates& candidates_;
  const Tolls& tolls_;
  const Tour& tour_;
  int origin_ = 0;
  std::array<Path, kDepth + 1> paths_{};
  std::array<Exchange, kDepth> chain_{};
  int best_depth_ = 0;
  double best_gain_ = 0;
};

}  // namespace optimlab::tsp
