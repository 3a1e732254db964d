#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/function.h"
#include "laplace/inner_problem.h"

namespace optimlab::laplace {

struct Model {
  const Program* joint;
  Trust trust;
  double sign;   // -1 if the joint is a log-density, and 1 if it is the negative of one
  Vector start;  // of all the joint's inputs
  std::vector<int> fixed;
  std::vector<int> random;
  // These have an entry for each fixed parameter.
  Vector lower;
  Vector upper;
  Vector sizes;
};

// The marginal likelihood, on the scale of the joint, as a function of the fixed parameters.
//
// Where a variance reaches its bound of 0 the joint is infinite, but the marginal likelihood has a
// limit. So within a narrow margin of each bound it is extrapolated along its tangent.
class Marginal final : public Function {
 public:
  explicit Marginal(Model model);
  Marginal(const Marginal&) = delete;
  Marginal& operator=(const Marginal&) = delete;

  // It outlives single runs, and so must be given the limiter of each.
  void report_to(Limiter& limiter) { outer_limiter_ = &limiter; }

  double value(const Vector& x) override;
  bool gradient(const Vector& x, Vector& result) override;
  bool has_gradient() const override { return true; }
  bool has_costly_hessian() const override { return true; }
  Trust trust() const override { return std::max(model_.trust, Trust::Smooth); }
  Index cost() const override { return Limiter::kWorkPerCheck; }

  const Model& model() const { return model_; }

  // Of the last value: why it is NaN, or else the joint at its modes.
  const Failure& failure() const { return inner_->failure(); }
  double joint() const { return model_.sign * inner_->joint(); }

  // All the joint's inputs, at the solution whose fixed parameters are nearest to x.
  const Vector& inputs_near(const Vector& x) const;

  // The variances of the random effects: given x, and then also for an x with this covariance.
  Matrix variances(const Vector& x, const Matrix& covariance);

  // Of the random effects given x, or NaN.
  Vector conditional_variances(const Vector& x);

  // Frees the tape and the factor. Only inputs_near() may follow.
  void release() { inner_.reset(); }

 private:
  struct Solution {
    Vector x;
    Vector inputs;
    double value = kInfinity;
  };

  double solve_at(const Vector& x);
  const Vector& inner_gradient();
  Vector modes_at(const Vector& x);

  Model model_;
  Limiter* outer_limiter_ = nullptr;
  Limiter limiter_;
  std::optional<InnerProblem> inner_;
  bool is_busy_ = false;  // it stays true if a limit or an interrupt cuts the work short
  Solution last_;
  Solution best_;
  Point asked_;  // the last call of value()
  Vector gradient_;
};

}  // namespace optimlab::laplace
