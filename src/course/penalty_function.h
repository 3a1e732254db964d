#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "core/constrained.h"
#include "core/products.h"

namespace optimlab {

enum class Penalty : std::uint8_t { Quadratic, Barrier, AugmentedLagrangian };

// What a constraint adds to f, as a function of its value c. The derivative by c stands where the
// Lagrangian has the multiplier, and so estimates it.
struct PenaltyTerm {
  double value = 0;
  double multiplier = 0;
  double second_derivative = 0;
};

inline PenaltyTerm quadratic_term(double c, bool is_equality, double weight) {
  if (!is_equality && c <= 0) return {};
  return {weight * c * c, 2 * weight * c, 2 * weight};
}

inline PenaltyTerm barrier_term(double c, double weight) {
  if (!(c < 0)) return {kInfinity, kNaN, kNaN};
  return {-std::log(-c) / weight, -1 / (weight * c), 1 / (weight * c * c)};
}

inline PenaltyTerm augmented_term(double c, bool is_equality, double weight, double multiplier) {
  if (!is_equality && multiplier + weight * c <= 0)
    return {-multiplier * multiplier / (2 * weight), 0, 0};
  return {multiplier * c + weight / 2 * c * c, multiplier + weight * c, weight};
}

// f plus a term for each constraint. Its derivatives are put together from those of f and the
// constraints, since differences of the sum would drown in a large weight.
class PenaltyFunction final : public Function {
 public:
  struct Parts {
    Point point;  // with the value of f alone
    Vector constraints;
    double penalty = 0;
    Vector multipliers;
    Vector second_derivatives;
  };

  // `multipliers` are those of the augmented Lagrangian.
  PenaltyFunction(Constrained& problem, Penalty kind, double weight, Vector multipliers)
      : problem_(problem), kind_(kind), weight_(weight), multipliers_(std::move(multipliers)) {}

  const Parts& parts(const Vector& x) {
    if (parts_.point.x.size() > 0 && parts_.point.x == x) return parts_;
    Parts found{{x, kNaN}, problem_.values(x), 0, multipliers_, multipliers_};
    for (Index i = 0; i < problem_.size(); ++i) {
      const PenaltyTerm added = term(i, found.constraints[i]);
      found.penalty += added.value;
      found.multipliers[i] = added.multiplier;
      found.second_derivatives[i] = added.second_derivative;
    }
    // Beyond a barrier, f need not be defined.
    if (std::isfinite(found.penalty)) found.point.f = problem_.objective().value(x);
    return parts_ = std::move(found);
  }

  double value(const Vector& x) override {
    const Parts& at = parts(x);
    return at.point.f + at.penalty;
  }

  bool gradient(const Vector& x, Vector& result) override {
    result.setConstant(x.size(), kNaN);
    if (!std::isfinite(value(x))) return true;
    problem_.objective().gradient(parts_.point, result);
    result += transposed_times(normals(), parts_.multipliers);
    return true;
  }

  bool hessian(const Vector& x, Matrix& result) override {
    result.setConstant(x.size(), x.size(), kNaN);
    if (!std::isfinite(value(x))) return true;
    result = problem_.lagrangian_hessian(parts_.point, parts_.multipliers);
    const Matrix rows = normals();
    for (Index i = 0; i < rows.rows(); ++i) {
      if (parts_.second_derivatives[i] == 0) continue;
      problem_.objective().limiter().tick(result.size());
      const Vector normal = rows.row(i);
      for (Index j = 0; j < x.size(); ++j)
        result.col(j) += parts_.second_derivatives[i] * normal[j] * normal;
    }
    return true;
  }

  bool has_gradient() const override { return true; }
  Trust trust() const override { return Trust::Kinked; }
  Index cost() const override { return problem_.size(); }

 private:
  // A barrier has no inside for an equality, which gets the quadratic penalty instead.
  PenaltyTerm term(Index i, double c) const {
    const bool is_equality = i < problem_.equalities();
    if (kind_ == Penalty::AugmentedLagrangian)
      return augmented_term(c, is_equality, weight_, multipliers_[i]);
    if (kind_ == Penalty::Barrier && !is_equality) return barrier_term(c, weight_);
    return quadratic_term(c, is_equality, weight_);
  }

  Matrix normals() const { return problem_.jacobian(parts_.point.x, parts_.constraints); }

  Constrained& problem_;
  Penalty kind_;
  double weight_;
  Vector multipliers_;
  Parts parts_;
};

}  // namespace optimlab
