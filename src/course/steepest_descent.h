#pragma once

#include "course/gradient_method.h"
#include "course/line_search.h"

namespace optimlab {

// Searches the segment from x to x - max_rate * gradient for the next point.
class SteepestDescent final : public GradientMethod {
 public:
  SteepestDescent(Objective& objective, Index variables, double max_rate, LineSearch search)
      : GradientMethod(objective, variables), max_rate_(max_rate), search_(search) {}

  Step step(const Point& current, Point& next) override {
    rate_ = 0;
    const Vector& slope = noted_gradient(current);
    far_end_ = current.x - max_rate_ * slope;
    if (far_end_ == current.x) return Step::Stuck;
    Line line(objective(), current, far_end_, -max_rate_ * slope.squaredNorm());
    trials_.clear();
    if (working().open()) line.record_into(trials_, kMostNotedTrials);
    search_.run(line);
    for (const Line::Visit& trial : trials_) {
      working().note_row("trials", {max_rate_ * trial.t, objective().sign() * trial.f,
                                    objective().sign() * trial.slope / max_rate_});
    }
    if (line.best().t == 0 && search_.is_random()) return Step::Rejected;
    if (line.best().t == 0) return give_up(current, line.point(line.shortest()));
    rate_ = max_rate_ * line.best().t;
    working().note("rate", rate_);
    next.x = line.point(line.best().t);
    next.f = line.best().f;
    return Step::Moved;
  }

  std::vector<std::string> note_names() const override { return {"a_k"}; }
  const double* notes() const override { return &rate_; }
  std::string divergence_advice() const override { return "try a smaller `a` or another start"; }

 private:
  std::string stall_advice() const override {
    return "no point that the line search tried improves f, so its grid is too coarse; try a "
           "larger `g` or a smaller `a`";
  }

  static constexpr std::size_t kMostNotedTrials = 10000;

  std::vector<Line::Visit> trials_;
  double max_rate_;
  LineSearch search_;
  Vector far_end_;
  double rate_ = 0;
};

}  // namespace optimlab
