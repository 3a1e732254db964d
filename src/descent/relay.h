#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "descent/constrained_method.h"

namespace optimlab {

// Methods in turn, until one ends with a claim. Each starts from the best feasible point so far.
class Relay final : public ConstrainedMethod {
 public:
  // One after the first may pass, by giving no method.
  using Runner = std::function<std::unique_ptr<ConstrainedMethod>(const Point& start,
                                                                  bool has_feasible_point)>;

  Relay(std::vector<Runner> runners, const Point& start);

  Step step(const Point& current, Point& next) override;
  bool feasible() const override { return method_->feasible(); }
  const double* notes() const override { return method_->notes(); }
  const Vector& multipliers() const override { return method_->multipliers(); }
  std::string name() const override { return method_->name(); }
  Outcome review(Outcome outcome, RunState& state) override;

 private:
  std::vector<Runner> runners_;
  std::size_t turn_ = 0;
  std::unique_ptr<ConstrainedMethod> method_;
  Point start_;
  Point latest_;  // of the present method
  std::optional<Point> best_;
};

}  // namespace optimlab
