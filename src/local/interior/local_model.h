#pragma once

#include "local/interior/sparse_problem.h"

namespace optimlab::interior {

// The derivatives at a sample, and the scales that they set. Those by a fixed variable that are not
// finite count as 0.
struct LocalModel {
  LocalModel(const SparseProblem& problem, const Sample& at);

  // Takes the Hessian of objective_weight * f + multipliers' * rows, for the sample last modelled.
  void second_derivative(double objective_weight, const Vector& multipliers);

  // The same function's gradient, and the size of the terms that cancel in it.
  Vector lagrangian_gradient(double objective_weight, const Vector& multipliers) const;
  Vector gradient_terms(double objective_weight, const Vector& multipliers) const;
  // How much that gradient can change in a move of each variable by its size.
  Vector gradient_changes() const;
  // move' * matrix * move, for a matrix like the Hessian.
  double along(const sparse::Rows& matrix, const Vector& move) const;

  Vector row_changes(const Vector& move) const {
    return jacobian.times(move).tail(row_units.size());
  }

  std::shared_ptr<Unrolling> unrolling;
  Limiter* limiter;
  sparse::Jacobian jacobian;
  sparse::Rows hessian;
  bool is_finite = true;
  Vector sizes;  // of the variables, and then of the links
  Vector gradient;
  Vector row_units;  // the most that a row changes when one variable moves by its size
  Vector row_terms;  // the size of its terms, which sets its rounding error
  double f_terms = 0;
};

// How far each row may be broken at a point that counts as feasible.
Vector allowed_violations(const LocalModel& model);

}  // namespace optimlab::interior
