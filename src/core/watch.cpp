#include "core/watch.h"

#include <chrono>
#include <utility>

#include "core/status.h"

namespace optimlab {

namespace {
constexpr double kSecondsPerPoll = 0.02;
}

Watch::Watch(double max_seconds, Poll poll, double started)
    : started_(started), max_seconds_(max_seconds), poll_(std::move(poll)) {}

Watch Watch::paced_by_work(Poll poll) {
  Watch watch(kInfinity, std::move(poll));
  watch.polls_always_ = true;
  return watch;
}

double Watch::now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Watch::enforce_limit() {
  enforced_ = true;
  if (now() >= deadline()) work_left_ = 0;
}

void Watch::set_aside(double seconds) {
  set_aside_ = seconds;
  check();
}

void Watch::check() {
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
