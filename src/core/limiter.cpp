#include "core/limiter.h"

#include <chrono>
#include <utility>

#include "core/status.h"

namespace optimlab {

namespace {
constexpr double kSecondsPerPoll = 0.02;
}

Limiter::Limiter(double max_seconds, Poll poll, double started)
    : started_(started), max_seconds_(max_seconds), poll_(std::move(poll)) {}

Limiter Limiter::paced_by_work(Poll poll) {
  Limiter limiter(kInfinity, std::move(poll));
  limiter.polls_always_ = true;
  return limiter;
}

double Limiter::now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Limiter::enforce_limit() {
  enforced_ = true;
  if (now() >= deadline()) work_left_ = 0;
}

void Limiter::set_aside(double seconds) {
  set_aside_ = seconds;
  check();
}

void Limiter::check() {
  work_checked_ = work();
  work_left_ = kWorkPerCheck;
  const double time = now();
  const double seconds = time - started_;
  if (enforced_ && time >= deadline()) {
    throw Halt{{Status::TimeLimit, "The time limit of " + brief(max_seconds_) +
                                       " seconds was reached; raise `max_time` to go further."}};
  }
  if (poll_ && (polls_always_ || seconds >= next_poll_)) {
    next_poll_ = seconds + kSecondsPerPoll;
    poll_(seconds);
  }
}

}  // namespace optimlab
