#include "descent/relay.h"

#include <utility>

namespace optimlab {

Relay::Relay(std::vector<Runner> runners, const Point& start)
    : runners_(std::move(runners)),
      method_(runners_.front()(start)),
      start_(start),
      latest_(start) {
  if (method_->feasible()) best_ = start;
}

Step Relay::step(const Point& /*current*/, Point& next) {
  while (true) {
    const Step step = method_->step(latest_, next);
    if (step == Step::Moved) {
      latest_ = next;
      if (method_->feasible() && (!best_ || next.f < best_->f)) best_ = next;
    }
    const bool has_claim = method_->outcome() && method_->outcome()->status != Status::Stalled;
    if (step != Step::Finished || has_claim || turn_ + 1 == runners_.size()) return step;
    latest_ = best_.value_or(start_);
    method_ = runners_[++turn_](latest_);
  }
}

Outcome Relay::review(Outcome outcome, RunState& state) {
  // A method that has ended where it began never showed the driver that point.
  if (state.finished) state.current = latest_;
  return method_->review(std::move(outcome), state);
}

}  // namespace optimlab
