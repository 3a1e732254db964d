#include <algorithm>

#include "heuristic/tolerances.h"
#include "heuristic/tsp/lin_kernighan.h"
#include "heuristic/tsp/tour_search.h"

namespace optimlab::tsp {

namespace {

class ExactSearch final : public TourSearch {
 public:
  using TourSearch::TourSearch;

 private:
  void advance() override {
    Vector cities(distance_.size());
    Index place = 0;
    for (const int city : exact_tour(distance_)) cities[place++] = city + 1;
    tour_.read(cities.data());
    throw Halt{{Status::Optimal, "Dynamic programming has shown that no tour is shorter."}};
  }
};

// The first step descends to a local optimum. Each later one is a round of kicks, each followed
// by a descent and taken back if the tour has grown.
class ChainedSearch final : public TourSearch {
 public:
  ChainedSearch(const TourContext& context, const AsymmetricGuide& guide)
      : TourSearch(context),
        search_(distance_, candidates_, guide.tolls, tour_, objective_.limiter()),
        borrowing_(guide.nearly_symmetric) {}

 private:
  void advance() override {
    if (!kicking_) {
      search_.wake_all();
      search_.descend();
      search_.commit();
      kicking_ = true;
      return;
    }
    if (std::exchange(borrowing_, false)) return borrow_symmetric_tour();
    const int round = tour_.size() < 10000 ? 100 : 500;
    working().note("kicks", round);
    idle_kicks_ = length_ < length_before_ ? 0 : idle_kicks_ + round;
    length_before_ = length_;
    if (idle_kicks_ >= Index{2} * tour_.size()) shake();
    for (int kick = 0; kick < round; ++kick) {
      objective_.count_evaluation();
      const double damage = search_.kick(random_);
      damage + search_.descend() >= 0 ? search_.commit() : search_.roll_back();
    }
  }

  // Asymmetric chains cannot turn a stretch round, which nearly symmetric distances often call for.
  // So a good tour for the distances there and back is tried, in both directions.
  void borrow_symmetric_tour() {
    working().note("there_and_back", 1);
    const Cities both = distance_.there_and_back();
    std::vector<int> unused;
    Candidates near = find_candidates(both, unused, objective_.limiter());
    if (both.ends().open) add_gap(both, near);
    Point tour = best_;
    tour.f = both.length(tour.x.data());
    const AsymmetricGuide none;
    ChainedSearch twin({both, near, objective_, random_, tour}, none);
    for (int round = 0; round < kBorrowedRounds && !twin.ended(); ++round) twin.step(tour, tour);
    Vector shortest = best_.x;
    const auto keep_if_shorter = [&](const Vector& cities) {
      if (distance_.length(cities.data()) < distance_.length(shortest.data())) shortest = cities;
      tour_.read(shortest.data());
    };
    const bool can_turn = both.ends().first == kAnyCity && both.ends().last == kAnyCity;
    std::vector<Vector> directions{twin.best().x};
    if (can_turn) directions.emplace_back(twin.best().x.reverse());
    for (const Vector& cities : directions) keep_if_shorter(cities);
    if (twin.ended()) return;
    for (Vector& cities : directions) {
      tour_.read(cities.data());
      search_.wake_all();
      try {
        search_.descend();
      } catch (...) {
        search_.commit();
        tour_.read(shortest.data());
        throw;
      }
      search_.commit();
      tour_.write(cities.data());
      keep_if_shorter(cities);
    }
  }

  // Where single kicks no longer help, several at once lead to another part of the landscape.
  void shake() {
    if (length_ > best_.f + kMostDrift * std::abs(best_.f)) tour_.read(best_.x.data());
    for (int kick = 0; kick < std::min(4 + tour_.size() / 20, 30); ++kick) search_.kick(random_);
    search_.descend();
    search_.commit();
    idle_kicks_ = 0;
    length_before_ = kInfinity;
  }

  void settle() override {
    if (kicking_) search_.roll_back();
  }

  static constexpr int kBorrowedRounds = 20;

  LinKernighan search_;
  bool borrowing_;
  bool kicking_ = false;
  Index idle_kicks_ = 0;
  double length_before_ = kInfinity;
};

}  // namespace

std::unique_ptr<TourSearch> exact_search(const TourContext& context) {
  return std::make_unique<ExactSearch>(context);
}

std::unique_ptr<TourSearch> chained_search(const TourContext& context,
                                           const AsymmetricGuide& guide) {
  return std::make_unique<ChainedSearch>(context, guide);
}

}  // namespace optimlab::tsp
