#include "local/sqp_model.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/factorizations.h"
#include "local/tolerances.h"

namespace optimlab {

SqpModel::SqpModel(Constrained& problem, const Linearisation& at)
    : problem_(problem), at_(at), size_(at.point.x.size()) {
  const Vector& x = at.point.x;
  const Box& box = problem.objective().box();
  for (Index i = 0; i < x.size(); ++i) size_[i] = problem.objective().magnitude(x, i);
  Limiter& limiter = problem.objective().limiter();
  Matrix normals = at.jacobian;
  program_.offsets = at.values;
  box.append_rows(x, normals, program_.offsets);
  limiter.tick(normals.size());
  normals *= size_.asDiagonal();
  row_scale_ = unit_row_scale(normals);
  limiter.tick(normals.size());
  program_.normals = row_scale_.asDiagonal() * normals;
  program_.offsets.array() *= row_scale_.array();
  program_.equalities = problem.equalities();
}

void SqpModel::set_curvature(const Matrix& hessian, const Vector& multipliers, double damping) {
  Limiter& limiter = problem_.objective().limiter();
  limiter.tick(program_.normals.size());
  const Vector gradient = size_.cwiseProduct(at_.gradient);
  Matrix curvature = size_.asDiagonal() * hessian * size_.asDiagonal();
  const double largest = curvature.cwiseAbs().maxCoeff();
  double ridge = damping * gradient.lpNorm<Eigen::Infinity>() + tol::kLeastRidge * largest;
  if (ridge == 0) ridge = 1;
  curvature.diagonal().array() += ridge;
  limiter.tick(curvature.size());
  augmentation_.setZero(row_scale_.size());
  if (std::optional<Matrix> factor = cholesky(curvature, limiter)) {
    program_.factor = *std::move(factor);
    return;
  }

  // At a solution the Hessian need curve upwards only along the active constraints. Adding their
  // squares mends the other directions, and does not move the step while they stay active.
  Vector active = Vector::Zero(row_scale_.size());
  for (Index i = 0; i < multipliers.size(); ++i) active[i] = multipliers[i] != 0 ? 1 : 0;
  active.head(problem_.equalities()).setOnes();
  const Matrix squares =
      product(program_.normals.transpose() * active.asDiagonal(), program_.normals, limiter);
  for (const double weight : tol::kStiffenings) {
    if (!cholesky(curvature + weight * largest * squares, limiter)) continue;
    if (auto factor = cholesky(curvature + 3 * weight * largest * squares, limiter)) {
      program_.factor = *factor;
      augmentation_ = 3 * weight * largest * active;
      return;
    }
  }
  const Spectrum spectrum = symmetric_spectrum(curvature, limiter);
  const Vector mended =
      spectrum.values.cwiseAbs().cwiseMax(ridge + tol::kLeastMendedCurvature * largest);
  program_.factor = cholesky(product(spectrum.vectors * mended.asDiagonal(),
                                     spectrum.vectors.transpose(), limiter),
                             limiter)
                        .value_or(Matrix::Identity(size_.size(), size_.size()));
}

std::optional<QuadraticSolution> SqpModel::solve(const Vector& values) const {
  QuadraticProgram program = program_;
  program.offsets.head(values.size()) = values.cwiseProduct(row_scale_.head(values.size()));
  program.gradient = size_.cwiseProduct(at_.gradient) +
                     transposed_times(program.normals, augmentation_.cwiseProduct(program.offsets));
  std::optional<QuadraticSolution> solution =
      solve_quadratic_program(program, problem_.objective().limiter());
  if (!solution || !all_finite(solution->step) || !all_finite(solution->multipliers))
    return std::nullopt;
  solution->step.array() *= size_.array();
  solution->multipliers.array() *= row_scale_.array();
  return solution;
}

// Least squares on the violations, with a slack variable for each constraint that is broken now.
Vector SqpModel::reachable_values(double damping) const {
  const Index n = size_.size();
  std::vector<Index> broken;
  for (Index i = 0; i < problem_.size(); ++i) {
    if (i < problem_.equalities() || at_.values[i] > 0) broken.push_back(i);
  }
  const auto slacks = static_cast<Index>(broken.size());
  Vector diagonal = Vector::Ones(n + slacks);
  diagonal.head(n) *=
      std::sqrt(damping * std::max(violations(program_.offsets, program_.equalities).maxCoeff(),
                                   tol::kLeastDampedViolation));
  QuadraticProgram program{diagonal.asDiagonal(), Vector::Zero(n + slacks),
                           Matrix::Zero(row_scale_.size(), n + slacks), program_.offsets,
                           program_.equalities};
  program.normals.leftCols(n) = program_.normals;
  for (Index k = 0; k < slacks; ++k) program.normals(broken[k], n + k) = -1;
  const std::optional<QuadraticSolution> solution =
      solve_quadratic_program(program, problem_.objective().limiter());
  Vector values = at_.values;
  for (Index k = 0; k < slacks; ++k) {
    const Index i = broken[k];
    values[i] = solution ? values[i] - solution->step[n + k] / row_scale_[i] : 0;
  }
  return values;
}

double SqpModel::curvature_along(const Vector& step) const {
  return transposed_times(program_.factor, step.cwiseQuotient(size_)).squaredNorm();
}

}  // namespace optimlab
