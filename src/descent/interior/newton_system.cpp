#include "descent/interior/newton_system.h"

#include <algorithm>
#include <utility>

#include "descent/interior/tolerances.h"

namespace optimlab::interior {

NewtonSystem::NewtonSystem(const SparseProblem& problem, KktSystem& kkt, const Aim& aim,
                           const Iterate& point, LocalModel model)
    : problem_(problem), kkt_(kkt), aim_(aim), point_(point), model_(std::move(model)) {
  model_.bend(aim.weight, row_multipliers());
  pull_ = model_.slopes(aim.weight, row_multipliers());
  Vector linear_damping = Vector::Zero(problem.rows());
  linear_damping.tail(problem.inequalities()) = -aim.linear_damping.head(problem.inequalities());
  linear_damping_slopes_ = model_.slopes(0, linear_damping);
  Index wall = problem.inequalities();
  for (const Bound& bound : problem.bounds())
    linear_damping_slopes_[bound.variable] += bound.side * aim.linear_damping[wall++];

  const Vector changes =
      (model_.slope_terms(aim.weight, row_multipliers()) + model_.slope_changes())
          .cwiseProduct(model_.sizes.head(problem.variables()));
  const double barrier = problem.walls() > 0 ? point.gaps.dot(forces()) / problem.walls() : 1;
  unit_ = aim.weight == 0 ? 1 : std::max(typical_positive(changes, barrier), tol::kLeastPlainNorm);
}

const sparse::Rows& NewtonSystem::metric() {
  if (!metric_)
    metric_ = model_.unrolling->derivatives(problem_.limiter()).upturned_hessian(aim_.bend_weights);
  return *metric_;
}

double NewtonSystem::squared_length(const Vector& move) {
  return move.cwiseQuotient(model_.sizes.head(move.size())).squaredNorm() +
         model_.along(metric(), move);
}

bool NewtonSystem::factorize(double damping) {
  const Index slacks = problem_.inequalities();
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
  Index wall = slacks;
  for (const Bound& bound : problem_.bounds()) {
    barrier_diagonal[bound.variable] += forces()[wall] / point_.gaps[wall];
    ++wall;
  }
  Vector dual_regularisation = aim_.dual_regularisation;
  dual_regularisation.tail(slacks) += point_.gaps.head(slacks).cwiseQuotient(forces().head(slacks));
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
  const Index slacks = problem_.inequalities();
  const Vector& gaps = point_.gaps;
  Vector for_x = -pull_ - mu * linear_damping_slopes_;
  Index wall = slacks;
  for (const Bound& bound : problem_.bounds())
    for_x[bound.variable] += bound.side * mu / gaps[wall++];
  const Vector centring = mu * forces().head(slacks).cwiseInverse() - gaps.head(slacks);
  Vector for_rows = aim_.dual_regularisation.cwiseProduct(row_multipliers()) - residuals;
  for_rows.tail(slacks) -= centring;

  KktSystem::Solution solution = kkt_.solve(for_x, for_rows);
  Direction found{std::move(solution.x), Vector(gaps.size()), Vector(point_.multipliers.size())};
  found.multipliers.head(problem_.rows()) = solution.rows;
  found.gaps.head(slacks) = centring.array() - gaps.head(slacks).array() /
                                                   forces().head(slacks).array() *
                                                   solution.rows.tail(slacks).array();
  wall = slacks;
  for (const Bound& bound : problem_.bounds()) {
    found.gaps[wall] = bound.side * found.x[bound.variable];
    found.multipliers[problem_.equalities() + wall] =
        (mu - forces()[wall] * found.gaps[wall]) / gaps[wall] - forces()[wall];
    ++wall;
  }
  return found;
}

Vector imbalance_of(const SparseProblem& problem, const LocalModel& model, double objective_weight,
                    const Vector& multipliers) {
  Vector slopes = model.slopes(objective_weight, multipliers.head(problem.rows()));
  Index place = problem.rows();
  for (const Bound& bound : problem.bounds())
    slopes[bound.variable] -= bound.side * multipliers[place++];
  return slopes;
}

double NewtonSystem::promise(const Direction& direction, const Vector& residuals) {
  const Index m = problem_.rows();
  const double bend =
      model_.along(model_.hessian, direction.x) +
      (damping_ > 0 ? damping_ * squared_length(direction.x) : 0) +
      (forces().array() * direction.gaps.array().square() / point_.gaps.array()).sum();
  if (aim_.weight == 0) {
    const Vector reached = row_multipliers() + direction.multipliers.head(m);
    const Vector changes = aim_.dual_regularisation.cwiseProduct(reached) - residuals;
    return std::abs(bend + changes.cwiseAbs2().cwiseQuotient(aim_.dual_regularisation).sum());
  }
  const Vector felt = (residuals.cwiseAbs() - tol::kShortRounding * model_.row_terms).cwiseMax(0.0);
  return std::abs(bend) + felt.dot((row_multipliers() + direction.multipliers.head(m)).cwiseAbs());
}

Vector residuals_of(const SparseProblem& problem, const Iterate& point) {
  Vector residuals = point.at.rows;
  residuals.tail(problem.inequalities()) += point.gaps.head(problem.inequalities());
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
