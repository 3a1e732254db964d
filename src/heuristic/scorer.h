#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/objective.h"
#include "core/status.h"
#include "heuristic/memory.h"
#include "heuristic/projection.h"
#include "heuristic/space.h"

namespace optimlab::heuristic {

struct Score {
  double f = kNaN;
  double violation = 0;

  bool feasible() const { return violation == 0 && std::isfinite(f); }
};

// Lower is better. Points with a value come first, then rejected ones by their violation, and
// last those where f is not finite.
using Merit = std::pair<int, double>;

// Evaluates many points at once, on threads or in other processes.
class Pool {
 public:
  virtual ~Pool() = default;
  virtual bool available() = 0;

  // Writes f, in the user's sign, and counts the evaluation, as each of the chosen columns is done.
  virtual void evaluate(const Matrix& points, const std::vector<Index>& chosen, double* values) = 0;
};

enum class Handling : std::uint8_t { Adaptive, Fixed, Reject };

struct ScorerSettings {
  std::function<double(const Vector&)> violation;  // empty without constraints
  Hook repair;
  Handling handling = Handling::Adaptive;
  double weight = 0;
  Pool* pool = nullptr;
  Projection* projection = nullptr;  // moves each candidate onto the equalities
  Memory::Policy memory = Memory::Policy::Off;
};

// Repairs, checks and evaluates candidates, and remembers the best feasible one.
class Scorer {
 public:
  Scorer(Objective& objective, ScorerSettings settings)
      : objective_(objective),
        settings_(std::move(settings)),
        memory_(settings_.memory, objective.evaluations_left()) {}

  Score score_start(const Point& start);
  Score score(Vector& x);

  // Scores the first `count` columns. A limit reached among them leaves the rest without a value,
  // so that the step can be completed, and ends the run at the next resume().
  void score(Matrix& points, Index count, std::vector<Score>& scores);
  void resume() const {
    if (deferred_) throw Halt{*deferred_};
    memory_.check_novelty();
  }
  bool cut_short() const { return deferred_.has_value(); }
  void defer(const Outcome& outcome) { deferred_ = outcome; }

  Merit merit(const Score& score) const {
    if (std::isfinite(score.f) && score.violation == 0) return {0, score.f};
    if (std::isfinite(score.f) && settings_.handling != Handling::Reject) {
      return {0, score.f + settings_.weight * score.violation};
    }
    return score.violation > 0 ? Merit{1, score.violation} : Merit{2, 0};
  }
  bool better(const Score& a, const Score& b) const { return merit(a) < merit(b); }

  // The positions of the scores, best first.
  void rank(const std::vector<Score>& scores, std::vector<Index>& order);

  // Strategic oscillation. The weight rises if the search prefers an infeasible point to a less
  // violating one, and falls if it keeps the search from a better f. Returns whether it rose.
  bool adapt(const Score& preferred, double rise, double fall);

  bool constrained() const { return static_cast<bool>(settings_.violation); }
  bool penalises() const { return constrained() && settings_.handling != Handling::Reject; }
  bool moves_points() const { return settings_.repair || settings_.projection != nullptr; }
  Projection* projection() const { return settings_.projection; }
  const Memory& memory() const { return memory_; }
  double weight() const { return settings_.weight; }
  const Point& best() const { return best_; }
  Objective& objective() { return objective_; }

 private:
  bool admits(const Vector& x, Score& score);
  double value(const Vector& x);
  void choose(const Matrix& points, Index count, std::vector<Score>& scores);
  void evaluate(const Matrix& points);
  void take_note(const double* x, Index size, const Score& score);

  Objective& objective_;
  ScorerSettings settings_;
  Memory memory_;
  Point best_;
  Vector point_;
  std::vector<Index> chosen_;
  std::vector<Memory::Key> keys_;               // of the chosen
  std::vector<std::pair<Index, Index>> twins_;  // a column, and an earlier one that equals it
  std::vector<double> values_;
  std::vector<Merit> merits_;
  std::optional<Outcome> deferred_;
  Index rejected_in_a_row_ = 0;
  double least_violation_ = kInfinity;
  double least_infeasible_f_ = kInfinity;
};

}  // namespace optimlab::heuristic
