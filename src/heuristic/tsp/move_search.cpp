#include <algorithm>
#include <array>
#include <map>

#include "heuristic/cooling.h"
#include "heuristic/tolerances.h"
#include "heuristic/tsp/tour_search.h"

namespace optimlab::tsp {

namespace {

using Edge = std::pair<int, int>;
using Kind = MoveSettings::Kind;
using Rule = MoveSettings::Rule;

// A move that makes city b follow city a, priced by the few edges that it changes.
struct Move {
  int a = 0;
  int b = 0;
  int edges = 0;
  std::array<Edge, 4> removed{};
  std::array<Edge, 4> added{};
  double rise = kInfinity;
};

// Hill climbing, tabu search and annealing, with moves between near cities only.
class MoveSearch final : public TourSearch {
 public:
  MoveSearch(const TourContext& context, const MoveSettings& settings)
      : TourSearch(context),
        settings_(settings),
        cooling_{heuristic::Cooling::Schedule::Geometric, settings.temperature, settings.cooling} {}

 private:
  void advance() override { settings_.rule == Rule::Anneal ? anneal() : take_best(); }

  Move price(int a, int b) {
    objective_.count_evaluation();
    const int a1 = tour_.next(a);
    const int b0 = tour_.previous(b);
    const int b1 = tour_.next(b);
    if (b == a1 || b1 == a) return {};
    Move move;
    if (settings_.kind == Kind::TwoOpt) {
      move = {a, b, 2, {{{a, a1}, {b, b1}}}, {{{a, b}, {a1, b1}}}, 0};
    } else if (settings_.kind == Kind::Insert || b0 == a1) {
      move = {a, b, 3, {{{a, a1}, {b0, b}, {b, b1}}}, {{{a, b}, {b, a1}, {b0, b1}}}, 0};
    } else {
      const int a2 = tour_.next(a1);
      move = {
          a, b, 4, {{{a, a1}, {a1, a2}, {b0, b}, {b, b1}}}, {{{a, b}, {b, a2}, {b0, a1}, {a1, b1}}},
          0};
    }
    double scale = 0;
    for (int k = 0; k < move.edges; ++k) {
      if (distance_.is_fixed(move.removed[k].first, move.removed[k].second)) return {};
      const double cut = distance_(move.removed[k].first, move.removed[k].second);
      const double join = distance_(move.added[k].first, move.added[k].second);
      move.rise += join - cut;
      scale += std::abs(join) + std::abs(cut);
    }
    if (std::abs(move.rise) < kLeastGain * scale) move.rise = 0;
    return move;
  }

  void make(const Move& move) {
    const int a1 = tour_.next(move.a);
    const int a2 = tour_.next(a1);
    const int b0 = tour_.previous(move.b);
    tour_.reverse(a1, move.b);
    if (move.edges > 2) tour_.reverse(b0, move.edges == 3 ? a1 : a2);
  }

  Edge key(const Edge& edge) const {
    return distance_.symmetric() && edge.first > edge.second ? Edge{edge.second, edge.first} : edge;
  }

  bool is_tabu(const Move& move) const {
    return std::any_of(move.added.begin(), move.added.begin() + move.edges, [&](const Edge& edge) {
      const auto ban = bans_.find(key(edge));
      return ban != bans_.end() && ban->second >= steps_;
    });
  }

  void take_best() {
    ++steps_;
    for (auto ban = bans_.begin(); working().open() && ban != bans_.end(); ++ban) {
      if (ban->second < steps_) continue;
      if (distance_.is_gap(std::max(ban->first.first, ban->first.second))) continue;
      working().note_row("tabu_edges", {ban->first.first + 1.0, ban->first.second + 1.0,
                                        static_cast<double>(ban->second)});
    }
    Move best;
    bool best_turned = false;
    const int sides = distance_.symmetric() ? 2 : 1;
    for (int side = 0; side < sides; ++side) {
      if (side == 1) tour_.turn_round();
      for (int a = 0; a < tour_.size(); ++a) {
        for (const Neighbour& neighbour : candidates_[a]) {
          const Move move = price(a, neighbour.city);
          if (move.rise >= best.rise) continue;
          const bool aspires = length_ + move.rise < best_.f - kLeastAspiration * std::abs(best_.f);
          if (!aspires && is_tabu(move)) continue;
          best = move;
          best_turned = side == 1;
        }
      }
    }
    if (sides == 2 && !best_turned) tour_.turn_round();
    if (settings_.rule == Rule::Climb && best.rise >= 0) {
      throw Halt{
          {Status::Stopped,
           "No move between near cities shortens the tour, which need not be the shortest."}};
    }
    if (best.edges == 0) return;
    for (int k = 0; settings_.rule == Rule::Tabu && k < best.edges; ++k) {
      bans_[key(best.removed[k])] = steps_ + settings_.tenure + random_.below(settings_.tenure + 1);
    }
    make(best);
  }

  void anneal() {
    double made = 0;
    double uphill = 0;
    const Index trials = Index{50} * tour_.size();
    for (Index trial = 0; trial < trials; ++trial) {
      if (distance_.symmetric()) tour_.turn_round();
      const auto a = static_cast<int>(random_.below(tour_.size()));
      const auto& near = candidates_[a];
      const Move move = price(a, near[random_.below(static_cast<Index>(near.size()))].city);
      if (move.edges == 0 || !random_.chance(cooling_.chance(move.rise))) continue;
      make(move);
      ++made;
      uphill += move.rise > 0 ? 1 : 0;
    }
    working().note_row("annealing",
                       {cooling_.temperature, static_cast<double>(trials), made, uphill});
    cooling_.cool();
  }

  MoveSettings settings_;
  heuristic::Cooling cooling_;
  std::map<Edge, Index> bans_;
  Index steps_ = 0;
};

}  // namespace

std::unique_ptr<TourSearch> move_search(const TourContext& context, const MoveSettings& settings) {
  return std::make_unique<MoveSearch>(context, settings);
}

}  // namespace optimlab::tsp
