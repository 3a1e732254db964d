#include "descent/relay.h"

#include <utility>

namespace optimlab {

Relay::Relay(std::vector<Runner> runners, const Point& start)
    : runners_(std::move(runners)),
      method_(runners_.front()(start, false)),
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

    if (step != Step::Finished || method_->has_last_word() || turn_ + 1 == runners_.size())
      return step;
    std::unique_ptr<ConstrainedMethod> successor =
        runners_[++turn_](best_.value_or(start_), best_.has_value());
    if (!successor) return step;
    method_ = std::move(successor);
    latest_ = best_.value_or(start_);
  }
}

Outcome Relay::review(Outcome outcome, RunState& state) {
  // A method that has ended where it began never showed the driver that point.
  if (state.finished) state.current = latest_;
  return method_->review(std::move(outcome), state);
}

}  // namespace optimlab
