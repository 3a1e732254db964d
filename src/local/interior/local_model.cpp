#include "local/interior/local_model.h"

#include <algorithm>

#include "local/interior/tolerances.h"
#include "local/tolerances.h"

namespace optimlab::interior {

namespace {

using Entry = sparse::Rows::InnerIterator;

Vector output_weights(double objective_weight, const Vector& multipliers) {
  Vector weights(multipliers.size() + 1);
  weights << objective_weight, multipliers;
  return weights;
}

bool tidy(sparse::Rows& matrix, const SparseProblem& problem) {
  for (Index k = 0; k < matrix.nonZeros(); ++k) {
    if (std::isfinite(matrix.valuePtr()[k])) continue;
    const Index column = matrix.innerIndexPtr()[k];
    if (column >= problem.variables() || !problem.is_fixed(column)) return false;
    matrix.valuePtr()[k] = 0;
  }
  return true;
}

// Sums of absolute values would grow without limit along a recurrence, so a few moves are tried.
Vector sizes_with_links(const sparse::Jacobian& jacobian, const Vector& sizes) {
  Vector all = jacobian.extended(sizes).cwiseAbs();
  for (Index draw = 0; draw < 2 && jacobian.links.rows() > 0; ++draw) {
    Vector move = sizes;
    for (Index j = 0; j < move.size(); ++j) move[j] *= scattered(j, draw);
    all = all.cwiseMax(jacobian.extended(move).cwiseAbs());
  }
  return (all.array() > 0).select(all, 1.0);
}

// Each variable's own amount, and what reaches it directly from the links.
Vector with_links_passed(const sparse::Jacobian& jacobian, const Vector& amounts) {
  const Vector passed = jacobian.links.cwiseAbs().transpose() * amounts.tail(jacobian.links.rows());
  return (amounts + passed).head(jacobian.variables());
}

}  // namespace

LocalModel::LocalModel(const SparseProblem& problem, const Sample& at)
    : unrolling(at.unrolling),
      limiter(&problem.limiter()),
      jacobian(unrolling->derivatives(*limiter).differentiate(at.nodes)),
      is_finite(tidy(jacobian.outputs, problem) && tidy(jacobian.links, problem)),
      sizes(sizes_with_links(jacobian, problem.sizes(at.x))),
      gradient(lagrangian_gradient(1, Vector::Zero(problem.rows()))),
      row_units(Vector::Zero(problem.rows())) {
  is_finite = is_finite && all_finite(gradient) && all_finite(sizes);
  for (Index i = 0; i < problem.rows(); ++i) {
    for (Entry entry(jacobian.outputs, i + 1); entry; ++entry)
      row_units[i] = std::max(row_units[i], std::abs(entry.value()) * sizes[entry.col()]);
  }
  Vector extents = sizes;
  extents.head(at.x.size()) =
      at.x.cwiseAbs().cwiseMax(claims::kLeastFeasibleSize * sizes.head(at.x.size()));
  const Vector terms = jacobian.outputs.cwiseAbs() * extents;
  f_terms = terms[0] + std::abs(at.f);
  row_terms = terms.tail(problem.rows());
  limiter->tick(8 * (jacobian.outputs.nonZeros() + jacobian.links.nonZeros()));
}

void LocalModel::second_derivative(double objective_weight, const Vector& multipliers) {
  hessian = unrolling->derivatives(*limiter).hessian(output_weights(objective_weight, multipliers));
}

Vector LocalModel::lagrangian_gradient(double objective_weight, const Vector& multipliers) const {
  return jacobian.gradient(output_weights(objective_weight, multipliers));
}

Vector LocalModel::gradient_terms(double objective_weight, const Vector& multipliers) const {
  return with_links_passed(jacobian, jacobian.outputs.cwiseAbs().transpose() *
                                         output_weights(objective_weight, multipliers).cwiseAbs());
}

Vector LocalModel::gradient_changes() const {
  Vector changes = Vector::Zero(sizes.size());
  for (Index i = 0; i < hessian.rows(); ++i) {
    for (Entry entry(hessian, i); entry; ++entry) {
      changes[i] += std::abs(entry.value()) * sizes[entry.col()];
      if (entry.col() != i) changes[entry.col()] += std::abs(entry.value()) * sizes[i];
    }
  }
  return with_links_passed(jacobian, changes);
}

double LocalModel::along(const sparse::Rows& matrix, const Vector& move) const {
  const Vector all = jacobian.extended(move);
  limiter->tick(2 * matrix.nonZeros());
  return all.dot(matrix.selfadjointView<Eigen::Lower>() * all);
}

Vector allowed_violations(const LocalModel& model) {
  return (claims::kFeasibleShare * model.row_terms)
             .cwiseMin(claims::kKktViolation)
             .cwiseMax(claims::kRowRounding * model.row_terms)
             .array() +
         claims::kRoundingViolation * model.row_units.array().min(1.0);
}

}  // namespace optimlab::interior
