#pragma once

#include <memory>
#include <string>
#include <utility>

#include "course/gradient_method.h"
#include "course/update.h"

namespace optimlab {

// Gradient descent whose moves come from an Update.
class UpdateDescent : public GradientMethod {
 public:
  UpdateDescent(Objective& objective, Index variables, std::unique_ptr<Update> update)
      : GradientMethod(objective, variables), update_(std::move(update)), slope_(variables) {}

  Step step(const Point& current, Point& next) override;
  Attempt attempt(const Point& current, const Point& next) const override;
  std::string divergence_advice() const override { return "try a smaller `a`"; }

 protected:
  std::unique_ptr<Update> update_;
  Vector slope_;  // the gradient of the latest step

 private:
  void take_gradient(const Point& current);

  std::string stall_advice() const override {
    return "the step is too short to change x; try a larger `a`";
  }
};

}  // namespace optimlab
