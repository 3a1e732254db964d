#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "local/interior/filter.h"
#include "local/interior/newton_system.h"

namespace optimlab::interior {

// One run of the primal-dual barrier method with a filter line search, after Waechter and Biegler
// (2006). It minimises f, or else the squared violations of the constraints. All its tests compare
// like with like, so that the units of f, x and the rows do not matter.
class Barrier {
 public:
  enum class Goal : std::uint8_t { Optimum, Feasibility };
  enum class Progress : std::uint8_t {
    Moved,
    Settled,  // there is no more to gain, for better or worse
    Blocked   // the constraints do not hold, and no step helps
  };

  struct Setting {
    SparseProblem& problem;
    KktSystem& kkt;
    std::function<void()> on_trial;
  };

  // `at` lies strictly within the bounds. Slacks start at no less than `room` of their rows' units,
  // and mu at no more than `most_mu`.
  Barrier(const Setting& setting, Goal goal, Sample at, double room, double most_mu);
  Barrier(const Barrier&) = delete;
  Barrier& operator=(const Barrier&) = delete;

  Progress advance();

  // Goes on from a point that a run for feasibility has found.
  void resume(const Iterate& found);

  const Iterate& point() const { return point_; }
  NewtonSystem& system() { return *system_; }
  // The sum of the residuals in their units, beyond rounding.
  double violation(const Iterate& point) const;
  // What changes in the minimised function are small against.
  double scale() const;

 private:
  struct Trial {
    Iterate point;
    Merit merit;
    double length;
  };

  void start_multipliers(LocalModel& model);
  void balance_equalities(LocalModel& model);
  void settle_at(Iterate point, LocalModel model);
  std::optional<Direction> newton_direction();
  bool adjust_mu(const Direction& direction);
  bool is_centred(const Direction& direction, double promise) const;
  double least_felt_damping() const;
  double value(const Iterate& point) const;
  double noise() const;
  Merit merit(const Iterate& point) const;
  double slope(const Direction& direction) const;
  double kept_share() const;
  std::optional<Trial> trial(const Direction& direction, double length);
  std::optional<Trial> search(Direction& direction);
  bool take(Trial trial, const Direction& direction);
  bool is_creeping(double length, double share);
  Progress ending() const;

  const Setting& setting_;
  SparseProblem& problem_;
  Aim aim_;
  Iterate point_;
  std::optional<NewtonSystem> system_;
  Filter filter_;
  Vector row_units_;
  double start_value_ = 0;
  double first_slope_ = 1;  // the most that f changed with one variable, at the start
  double first_violation_ = 0;
  double mu_ = 0;
  double first_mu_ = 0;
  double mu_factor_;
  int raises_ = 0;
  double damping_ = 0;  // after steps that had to be cut
  double last_convexity_ = 0;
  double violation_at_mu_ = 0;  // when mu last fell
  int since_mu_fell_ = 0;
  int idle_steps_ = 0;
  double last_share_ = 0;
  int short_steps_ = 0;
  int slow_steps_ = 0;
  int setbacks_ = 0;
  Merit milestone_{kInfinity, kInfinity};
  int since_milestone_ = 0;
  bool settled_ = false;
};

// Moves x into the bounds by `room` of each variable's size.
Vector inside(const SparseProblem& problem, Vector x, double room);

}  // namespace optimlab::interior
