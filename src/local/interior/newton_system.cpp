#include "local/interior/newton_system.h"

#include <algorithm>
#include <utility>

#include "local/interior/tolerances.h"

namespace optimlab::interior {

NewtonSystem::NewtonSystem(const SparseProblem& problem, KktSystem& kkt, const Aim& aim,
                           const Iterate& point, LocalModel model)
    : problem_(problem), kkt_(kkt), aim_(aim), point_(point), model_(std::move(model)) {
  model_.second_derivative(aim.weight, row_multipliers());
  pull_ = model_.lagrangian_gradient(aim.weight, row_multipliers());
  Vector linear_damping = Vector::Zero(problem.rows());
  linear_damping.tail(problem.inequalities()) = -aim.linear_damping.head(problem.inequalities());
  linear_damping_gradient_ = model_.lagrangian_gradient(0, linear_damping);
  Index slot = problem.inequalities();
  for (const Bound& bound : problem.bounds())
    linear_damping_gradient_[bound.variable] += bound.side * aim.linear_damping[slot++];

  const Vector changes =
      (model_.gradient_terms(aim.weight, row_multipliers()) + model_.gradient_changes())
          .cwiseProduct(model_.sizes.head(problem.variables()));
  const double barrier =
      problem.slack_count() > 0 ? point.slacks.dot(duals()) / problem.slack_count() : 1;
  unit_ = aim.weight == 0 ? 1 : std::max(typical_positive(changes, barrier), tol::kLeastPlainNorm);
}

const sparse::Rows& NewtonSystem::metric() {
  if (!metric_)
    metric_ = model_.unrolling->derivatives(problem_.limiter())
                  .upturned_hessian(aim_.second_derivative_weights);
  return *metric_;
}

double NewtonSystem::squared_length(const Vector& move) {
  return move.cwiseQuotient(model_.sizes.head(move.size())).squaredNorm() +
         model_.along(metric(), move);
}

bool NewtonSystem::factorize(double damping) {
  const Index inequalities = problem_.inequalities();
  damping_ = damping;
  if (damping > 0) {
    sparse::Rows damped = model_.hessian;
    damped.coeffs() += damping * metric().coeffs();
    kkt_.load(model_, damped, unit_);
  } else {
    kkt_.load(model_, model_.hessian, unit_);
  }
  Vector barrier_diagonal =
      damping * model_.sizes.head(problem_.variables()).cwiseAbs2().cwiseInverse();
  Index slot = inequalities;
  for (const Bound& bound : problem_.bounds()) {
    barrier_diagonal[bound.variable] += duals()[slot] / point_.slacks[slot];
    ++slot;
  }
  Vector dual_regularisation = aim_.dual_regularisation;
  dual_regularisation.tail(inequalities) +=
      point_.slacks.head(inequalities).cwiseQuotient(duals().head(inequalities));
  return kkt_.factorize(barrier_diagonal, dual_regularisation);
}

double NewtonSystem::convexify(double damping, double first_try) {
  for (int tries = 0; !factorize(damping); ++tries) {
    if (tries == tol::kMostDampings) return kNaN;
    damping = std::max(first_try, damping * (tries < 3 ? 6 : 30));
  }
  return damping;
}

Direction NewtonSystem::direction(double mu, const Vector& residuals) {
  const Index inequalities = problem_.inequalities();
  const Vector& slacks = point_.slacks;
  Vector for_x = -pull_ - mu * linear_damping_gradient_;
  Index slot = inequalities;
  for (const Bound& bound : problem_.bounds())
    for_x[bound.variable] += bound.side * mu / slacks[slot++];
  const Vector centring =
      mu * duals().head(inequalities).cwiseInverse() - slacks.head(inequalities);
  Vector for_rows = aim_.dual_regularisation.cwiseProduct(row_multipliers()) - residuals;
  for_rows.tail(inequalities) -= centring;

  KktSystem::Solution solution = kkt_.solve(for_x, for_rows);
  Direction found{std::move(solution.x), Vector(slacks.size()), Vector(point_.multipliers.size())};
  found.multipliers.head(problem_.rows()) = solution.rows;
  found.slacks.head(inequalities) = centring.array() - slacks.head(inequalities).array() /
                                                           duals().head(inequalities).array() *
                                                           solution.rows.tail(inequalities).array();
  slot = inequalities;
  for (const Bound& bound : problem_.bounds()) {
    found.slacks[slot] = bound.side * found.x[bound.variable];
    found.multipliers[problem_.equalities() + slot] =
        (mu - duals()[slot] * found.slacks[slot]) / slacks[slot] - duals()[slot];
    ++slot;
  }
  return found;
}

Vector imbalance_of(const SparseProblem& problem, const LocalModel& model, double objective_weight,
                    const Vector& multipliers) {
  Vector slopes = model.lagrangian_gradient(objective_weight, multipliers.head(problem.rows()));
  Index place = problem.rows();
  for (const Bound& bound : problem.bounds())
    slopes[bound.variable] -= bound.side * multipliers[place++];
  return slopes;
}

double NewtonSystem::promise(const Direction& direction, const Vector& residuals) {
  const Index m = problem_.rows();
  const double second_derivative =
      model_.along(model_.hessian, direction.x) +
      (damping_ > 0 ? damping_ * squared_length(direction.x) : 0) +
      (duals().array() * direction.slacks.array().square() / point_.slacks.array()).sum();
  if (aim_.weight == 0) {
    const Vector reached = row_multipliers() + direction.multipliers.head(m);
    const Vector changes = aim_.dual_regularisation.cwiseProduct(reached) - residuals;
    return std::abs(second_derivative +
                    changes.cwiseAbs2().cwiseQuotient(aim_.dual_regularisation).sum());
  }
  const Vector felt = (residuals.cwiseAbs() - tol::kShortRounding * model_.row_terms).cwiseMax(0.0);
  return std::abs(second_derivative) +
         felt.dot((row_multipliers() + direction.multipliers.head(m)).cwiseAbs());
}

Vector residuals_of(const SparseProblem& problem, const Iterate& point) {
  Vector residuals = point.at.rows;
  residuals.tail(problem.inequalities()) += point.slacks.head(problem.inequalities());
  return residuals;
}

double longest_step(const Eigen::Ref<const Vector>& values, const Eigen::Ref<const Vector>& changes,
                    double kept) {
  double step = 1;
  for (Index k = 0; k < values.size(); ++k) {
    if (values[k] + step * changes[k] < kept * values[k])
      step = (kept - 1) * values[k] / changes[k];
  }
  return step;
}

}  // namespace optimlab::interior
