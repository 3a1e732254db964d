#pragma once

#include <array>
#include <deque>

#include "heuristic/generator.h"
#include "heuristic/tsp/asymmetric.h"
#include "heuristic/tsp/cities.h"
#include "heuristic/tsp/tour.h"

namespace optimlab::tsp {

// Local search by chains of 2-opt moves and by exchanges of two adjacent stretches. The latter
// reverse nothing, so asymmetric distances get chains of those, and only they need `tolls`.
class LinKernighan {
 public:
  LinKernighan(const Cities& cities, const Candidates& candidates, const Tolls& tolls, Tour& tour,
               Limiter& limiter);

  void wake_all();

  // Improves the tour around the cities that are awake, and returns the gain.
  double descend();

  // A random double bridge within one region. Returns the gain, which is mostly negative.
  double kick(heuristic::Generator& random);

  void commit() { journal_.clear(); }
  void roll_back();

 private:
  static constexpr int kDepth = 25;

  // A chain is tried without touching the tour. Its path is a list of runs of places, counted
  // from the start of the chain, and each move splits one run and reverses those before it.
  struct Run {
    int first;
    int last;
  };
  using Path = std::array<Run, kDepth + 2>;
  struct Link {
    int loose;   // the free end of the path
    int joined;  // which it is joined to
    int freed;   // the city before that one, and the next free end
    int run;
    int place;
    double gain;
  };

  double improve(int city);
  double try_chain(int city);
  double try_exchange(int city);
  double try_asymmetric_chain(int city);
  void extend(int depth, int loose, double gain, double scale);
  void split(int depth, const Link& link);

  void make(const Exchange& exchange);
  void reverse(int first, int last);
  void turn_round();
  void wake(int city);

  const Cities& distance_;
  const Candidates& candidates_;
  Tour& tour_;
  Limiter& limiter_;
  ExchangeChain exchanges_;
  std::deque<int> queue_;
  std::vector<char> awake_;
  std::vector<std::pair<int, int>> journal_;

  int anchor_ = 0;
  int origin_ = 0;
  std::array<Path, kDepth + 1> paths_{};
  std::array<Link, kDepth> chain_{};
  int best_depth_ = 0;
  double best_gain_ = 0;
};

}  // namespace optimlab::tsp
