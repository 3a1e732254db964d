#pragma once

#include <algorithm>

#include "core/mapping.h"
#include "core/objective.h"

namespace optimlab {

// By how much each constraint is broken.
inline Vector violations(const Vector& values, Index equalities) {
  Vector broken = values.cwiseMax(0);
  broken.head(equalities) = values.head(equalities).cwiseAbs();
  return broken;
}

// Minimise the objective subject to equality(x) = 0 and inequality(x) <= 0, within its box.
// The constraints are numbered with the equalities first.
class Constrained {
 public:
  Constrained(Objective& objective, Mapping& equality, Mapping& inequality)
      : objective_(objective), equality_(equality), inequality_(inequality) {}

  Objective& objective() const { return objective_; }
  Index equalities() const { return equality_.size(); }
  Index size() const { return equality_.size() + inequality_.size(); }
  bool is_exact() const {
    return objective_.has_gradient() && equality_.is_exact() && inequality_.is_exact();
  }

  Trust constraint_trust() const { return std::max(equality_.trust(), inequality_.trust()); }
  Trust trust() const { return std::max(objective_.trust(), constraint_trust()); }

  // See Objective::drop_wrong_gradient().
  bool drop_wrong_derivatives(const Point& at) const {
    const bool of_objective = objective_.drop_wrong_gradient(at);
    const bool of_equalities = equality_.drop_wrong_jacobian(at.x);
    return inequality_.drop_wrong_jacobian(at.x) || of_objective || of_equalities;
  }

  // For a root finder, whose equalities are the user's f.
  void count_equalities_as_evaluations() const {
    equality_.on_evaluation = [this] { objective_.count_evaluation(); };
  }

  void stretch_differences(double factor) const {
    objective_.stretch_differences(factor);
    equality_.stretch_differences(factor);
    inequality_.stretch_differences(factor);
  }

  Vector values(const Vector& x) const {
    Vector result(size());
    result.head(equalities()) = equality_.values(x);
    result.tail(inequality_.size()) = inequality_.values(x);
    return result;
  }

  Matrix jacobian(const Vector& x, const Vector& centre) const {
    Matrix result(size(), x.size());
    result.topRows(equalities()) = equality_.jacobian(x, centre.head(equalities()));
    result.bottomRows(inequality_.size()) =
        inequality_.jacobian(x, centre.tail(inequality_.size()));
    return result;
  }

  // Whether the move that its gradient suggests really brings constraint i at least halfway to 0.
  // Where a gradient is all but infinite, as that of sqrt(x) near 0, any value seems a short move
  // away.
  bool is_within_reach(const Vector& x, Index i, double value, const Vector& gradient) const {
    Vector moved = x - value / gradient.squaredNorm() * gradient;
    if (!all_finite(moved)) return false;
    objective_.box().project(moved);
    return values(moved)[i] / value <= 0.5;
  }

  Matrix constraint_hessian(const Vector& x, const Vector& multipliers) const {
    Matrix result = Matrix::Zero(x.size(), x.size());
    equality_.add_hessian(x, multipliers.head(equalities()), result);
    inequality_.add_hessian(x, multipliers.tail(inequality_.size()), result);
    return result;
  }

  Matrix lagrangian_hessian(const Point& at, const Vector& multipliers) const {
    Matrix result;
    objective_.hessian(at, result);
    return result + constraint_hessian(at.x, multipliers);
  }

 private:
  Objective& objective_;
  Mapping& equality_;
  Mapping& inequality_;
};

}  // namespace optimlab
