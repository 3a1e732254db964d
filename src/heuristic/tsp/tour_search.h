#pragma once

#include <memory>
#include <optional>

#include "core/method.h"
#include "core/objective.h"
#include "heuristic/generator.h"
#include "heuristic/tsp/asymmetric.h"
#include "heuristic/tsp/cities.h"
#include "heuristic/tsp/tour.h"

namespace optimlab::tsp {

struct TourContext {
  const Cities& cities;
  const Candidates& candidates;
  Objective& objective;
  heuristic::Generator& random;
  const Point& start;
};

// A method that changes a tour in place. A step holds many moves, so one that is cut short still
// yields its tour.
class TourSearch : public Method {
 public:
  explicit TourSearch(const TourContext& context)
      : distance_(context.cities),
        candidates_(context.candidates),
        objective_(context.objective),
        random_(context.random),
        tour_(context.cities.size(), context.cities.stops()),
        best_(context.start) {
    tour_.read(context.start.x.data());
  }

  Step step(const Point& current, Point& next) final {
    if (ending_) throw Halt{*ending_};
    try {
      advance();
    } catch (const Halt& halt) {
      ending_ = halt.outcome;
    } catch (...) {
      publish(next);
      throw;
    }
    publish(next);
    if (working().open()) {
      note_edges("removed", current.x, next.x);
      note_edges("added", next.x, current.x);
    }
    return Step::Moved;
  }

  bool finishes_by_itself() const override { return true; }
  Outcome review(Outcome outcome, RunState& state) override {
    return ending_ && !state.met_target ? *ending_ : outcome;
  }
  bool ended() const { return ending_.has_value(); }
  const Point& best() const { return best_; }

 protected:
  virtual void advance() = 0;
  // Takes back a trial that was cut short.
  virtual void settle() {}

  const Cities& distance_;
  const Candidates& candidates_;
  Objective& objective_;
  heuristic::Generator& random_;
  Tour tour_;
  Point best_;
  double length_ = best_.f;  // as of the last step

 private:
  void publish(Point& next) {
    settle();
    tour_.write(next.x.data());
    if (runs_backwards(next.x)) next.x.reverseInPlace();
    length_ = next.f = distance_.length(next.x.data());
    if (next.f < best_.f) best_ = next;
  }

  // Symmetric distances let a search turn an open tour round.
  bool runs_backwards(const Vector& tour) const {
    const Ends& ends = distance_.ends();
    if (!ends.open || !distance_.symmetric()) return false;
    if (ends.first != kAnyCity) return tour[0] != ends.first + 1;
    const double last = tour[tour.size() - 1];
    return ends.last != kAnyCity ? last != ends.last + 1 : last < tour[0];
  }

  // The edges of `tour` that `other` lacks, with their lengths.
  void note_edges(const char* table, const Vector& tour, const Vector& other) {
    const Index n = tour.size();
    std::vector<double> follower(n + 1);
    const Index edges = distance_.ends().open ? n - 1 : n;
    for (Index i = 0; i < edges; ++i) follower[static_cast<Index>(other[i])] = other[(i + 1) % n];
    for (Index i = 0; i < edges; ++i) {
      const double from = tour[i];
      const double to = tour[(i + 1) % n];
      if (follower[static_cast<Index>(from)] == to) continue;
      if (distance_.symmetric() && follower[static_cast<Index>(to)] == from) continue;
      working().note_row(
          table, {from, to, distance_(static_cast<int>(from) - 1, static_cast<int>(to) - 1)});
    }
  }

  std::optional<Outcome> ending_;
};

struct MoveSettings {
  enum class Rule : std::uint8_t { Climb, Tabu, Anneal };
  enum class Kind : std::uint8_t { TwoOpt, Insert, Swap };
  Rule rule = Rule::Climb;
  Kind kind = Kind::TwoOpt;
  Index tenure = 0;
  double temperature = 0;
  double cooling = 1;
};

std::unique_ptr<TourSearch> exact_search(const TourContext& context);
std::unique_ptr<TourSearch> chained_search(const TourContext& context,
                                           const AsymmetricGuide& guide);
std::unique_ptr<TourSearch> move_search(const TourContext& context, const MoveSettings& settings);

}  // namespace optimlab::tsp
