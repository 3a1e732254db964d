#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/method.h"
#include "course/line_search.h"

namespace optimlab {

// One line search as a run of its own, whose iterates are the trial points.
class IntervalSearch final : public Method {
 public:
  IntervalSearch(Objective& objective, Point start, Vector end, LineSearch search)
      : start_(std::move(start)),
        end_(std::move(end)),
        line_(objective, start_, end_, kNaN),
        search_(search),
        sign_(objective.sign()) {}

  Step step(const Point& /*current*/, Point& next) override {
    if (!outcome_) search();
    if (shown_ == trials_.size()) throw Halt{*outcome_};
    const Line::Visit& trial = trials_[shown_++];
    next = {line_.point(trial.t), trial.f};
    const double width = end_[0] - start_.x[0];
    if (!std::isnan(trial.low)) {
      for (const double t : {trial.low, trial.high})
        working().note("bracket", start_.x[0] + t * width);
    }
    if (!std::isnan(trial.slope)) working().note("slope", sign_ * trial.slope / width);
    if (shown_ == trials_.size()) {
      for (const Line::Trial& node : line_.parabola())
        working().note_row("parabola", {start_.x[0] + node.t * width, sign_ * node.f});
    }
    return Step::Moved;
  }

  bool finishes_by_itself() const override { return true; }

 private:
  void search() {
    line_.record_into(trials_);
    try {
      search_.run(line_);
      outcome_ = line_.resolved()
                     ? Outcome{Status::Converged, "The interval has shrunk to a point."}
                     : Outcome{Status::Stopped,
                               "The rule has tried all its points, and this is the best."};
    } catch (const Halt& halt) {
      outcome_ = halt.outcome;
    }
  }

  Point start_;
  Vector end_;
  Line line_;
  LineSearch search_;
  double sign_;
  std::vector<Line::Visit> trials_;
  std::size_t shown_ = 0;
  std::optional<Outcome> outcome_;
};

}  // namespace optimlab
