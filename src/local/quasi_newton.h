#pragma once

#include <memory>
#include <vector>

#include "local/stage.h"
#include "local/wolfe_search.h"

namespace optimlab {

// An estimate of the inverse Hessian, learnt from steps s and the changes y of the gradient.
class InverseHessian {
 public:
  virtual ~InverseHessian() = default;
  virtual void learn(const Vector& s, const Vector& y, double s_dot_y) = 0;
  virtual void multiply(Vector& v) = 0;
  virtual void forget() = 0;
  // The estimate, if it is kept as a matrix.
  virtual Matrix matrix() const { return {}; }
  // Of one step, as a Limiter counts it.
  virtual Index work() const = 0;
};

std::unique_ptr<InverseHessian> dense_bfgs();
// With `rescaling` it also learns a scale for each variable, at some cost in time.
std::unique_ptr<InverseHessian> limited_bfgs(Index variables, bool rescaling);

// BFGS or L-BFGS. Variables that a bound holds are left out of each step, and the search bends
// at the bounds.
class QuasiNewton final : public Stage {
 public:
  QuasiNewton(Objective& objective, std::unique_ptr<InverseHessian> model)
      : objective_(objective), model_(std::move(model)), search_(objective) {}

  bool advance(const Point& current, Point& next) override;

  // Starts from another point, with the curvature that was learnt if `remembers`. A step without
  // that is at first no longer than `reach` in any variable.
  void start_anew(double reach, bool remembers);

  // The largest slope at the point that advance() last reached, but for those that bounds hold.
  double free_slope(const Vector& x) const;

 private:
  bool try_step(const Point& current, Point& next);
  void note_search(Steps& working, const Point& current) const;

  Objective& objective_;
  std::unique_ptr<InverseHessian> model_;
  WolfeSearch search_;
  std::vector<WolfeSearch::Trial> trials_;
  bool informed_ = false;
  bool settled_ = false;
  double reach_ = kInfinity;
  double first_value_ = kNaN;
  Vector gradient_;
  Vector next_gradient_;
  Vector direction_;
  Vector s_;
  Vector y_;
};

}  // namespace optimlab
