#pragma once

#include <string>
#include <vector>

#include "course/gradient_method.h"
#include "course/line_search.h"

namespace optimlab {

// What the methods share that choose a direction, and leave the rate to a line search.
class LineDescent : public GradientMethod {
 public:
  // An infinite `max_rate` is for the exact search, which then goes as far as f falls.
  LineDescent(Objective& objective, Index variables, double max_rate, LineSearch search)
      : GradientMethod(objective, variables), max_rate_(max_rate), search_(search) {}

  std::vector<std::string> note_names() const override { return {"a_k"}; }
  const double* notes() const override { return &rate_; }
  std::string divergence_advice() const override;

 protected:
  // Searches the segment from x to x + max_rate * direction for the next point. After a failure
  // that is not the `last_resort`, the method goes on.
  Step search_along(const Vector& direction, const Point& current, Point& next, bool last_resort);

 private:
  std::string stall_advice() const override;
  void note_search(const Line& line, double full_rate);

  std::vector<Line::Visit> trials_;
  double max_rate_;
  LineSearch search_;
  Vector far_end_;
  double rate_ = 0;
};

}  // namespace optimlab
