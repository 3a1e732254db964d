#pragma once

#include "local/interior/kkt_system.h"

namespace optimlab::interior {

// A point strictly inside the inequalities and then the bounds. Each has a
// slack, so that row + slack = 0 is one more equation to be solved.
struct Iterate {
  Sample at;
  Vector slacks;
  Vector multipliers;  // of the equalities, and then the duals of the others, which are positive
};

struct Direction {
  Vector x;
  Vector slacks;
  Vector multipliers;
};

// What a barrier run minimises: weight * f + the sum of residual^2 / (2 dual regularisation) over
// the rows, where a dual regularisation of 0 makes a row a constraint. The barrier adds mu *
// (linear_damping * slack - log(slack)) for each constraint. Without the linear damping it would
// drive x to infinity where f is level.
struct Aim {
  double weight = 1;
  Vector dual_regularisation;
  Vector linear_damping;
  Vector second_derivative_weights;  // of f and the rows, in the measure of a move's length
};

// Newton's method on the primal-dual equations, at one iterate.
class NewtonSystem {
 public:
  NewtonSystem(const SparseProblem& problem, KktSystem& kkt, const Aim& aim, const Iterate& point,
               LocalModel model);

  const LocalModel& model() const { return model_; }
  // The size of a typical change in the Lagrangian when one variable moves by its size.
  double unit() const { return unit_; }

  // The squared shares of a move, and how much the functions bend along it. So a rough move of a
  // discretised curve is long and a smooth one short, however fine the mesh.
  double squared_length(const Vector& move);

  // With `damping` * squared_length() / 2 added. False if the model is then not convex.
  bool factorize(double damping);
  // The least damping of a coarse series, from `damping` on, that makes it so. NaN if none does.
  double convexify(double damping, double first_try);

  // Towards the barrier's minimum, for rows that have these residuals.
  Direction direction(double mu, const Vector& residuals);
  KktSystem& kkt() { return kkt_; }

  // The slope along x of f with the linear damping.
  Vector objective_gradient(double mu) const {
    return aim_.weight * model_.gradient + mu * linear_damping_gradient_;
  }

  // Twice what the quadratic model has to gain along a direction, and what mending the rows is
  // worth.
  double promise(const Direction& direction, const Vector& residuals);
  double damping() const { return damping_; }

 private:
  auto row_multipliers() const { return point_.multipliers.head(problem_.rows()); }
  auto duals() const { return point_.multipliers.tail(problem_.slack_count()); }

  const sparse::Rows& metric();

  const SparseProblem& problem_;
  KktSystem& kkt_;
  const Aim& aim_;
  const Iterate& point_;
  LocalModel model_;
  Vector pull_;  // the gradient of the Lagrangian without the bounds
  Vector linear_damping_gradient_;
  std::optional<sparse::Rows> metric_;
  double unit_;
  double damping_ = 0;
};

// The gradient of the Lagrangian, bounds included.
Vector imbalance_of(const SparseProblem& problem, const LocalModel& model, double objective_weight,
                    const Vector& multipliers);

// Of the equalities, and of row + slack for the inequalities.
Vector residuals_of(const SparseProblem& problem, const Iterate& point);

// The longest step, up to 1, that leaves each of the values at least `kept` of itself.
double longest_step(const Eigen::Ref<const Vector>& values, const Eigen::Ref<const Vector>& changes,
                    double kept);

}  // namespace optimlab::interior
