#pragma once

#include <functional>

#include "core/team.h"
#include "core/types.h"

namespace optimlab {

// Keeps long loops answerable. Loops report the work they do, and now and then the limiter
// checks the time limit and lets the host handle interrupts and draw progress.
class Limiter {
 public:
  // Work is counted in arithmetic operations, roughly. This much takes under a millisecond.
  static constexpr Index kWorkPerCheck = 50000;

  using Poll = std::function<void(double seconds)>;

  // The time counts from `started`, a reading of now().
  explicit Limiter(double max_seconds = kInfinity, Poll poll = nullptr, double started = now());

  // A limiter with no limit of its own, which polls by the work done and never by the time.
  static Limiter paced_by_work(Poll poll);

  // Seconds since some fixed moment.
  static double now();

  void tick(Index work) {
    work_left_ -= work;
    if (work_left_ <= 0) check();
  }

  // All that has been ticked.
  Index work() const { return work_checked_ + kWorkPerCheck - work_left_; }

  // The comparison `less` for a sort of `count` items, which ticks if that sort is a long one.
  template <class Less>
  auto ticking(Less less, Index count) {
    return [this, less, is_long = count > kWorkPerCheck](const auto& a, const auto& b) {
      if (is_long) tick(kWorkPerComparison);
      return less(a, b);
    };
  }

  // The limit applies only between these two calls, for an owner that can catch Halt only there.
  void enforce_limit();
  void suspend_limit() { enforced_ = false; }

  // Ends the run that much before the limit, to leave time for work that must follow it.
  void set_aside(double seconds);

  // The reading of now() at which the run must end.
  double deadline() const { return started_ + max_seconds_ - set_aside_; }

  // The threads that the limited work may use: one, unless the owner allows more.
  Team& team() { return team_; }

 private:
  static constexpr Index kWorkPerComparison = 4;

  void check();

  double started_;
  double max_seconds_;
  Poll poll_;
  Team team_;
  bool enforced_ = true;
  double set_aside_ = 0;
  double next_poll_ = 0;
  bool polls_always_ = false;
  Index work_checked_ = 0;
  Index work_left_ = kWorkPerCheck;
};

}  // namespace optimlab
