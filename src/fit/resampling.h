#pragma once

#include <utility>

#include "core/mapping.h"

// A resample of the observations is a whole-number weight for each, so it needs no data.
namespace optimlab::fit {

// Each value of a function times its own factor. A factor of 0 hides even a NaN.
class Reweighted final : public VectorFunction {
 public:
  Reweighted(VectorFunction& terms, Vector factors) : terms_(terms), factors_(std::move(factors)) {}

  Index size() const override { return terms_.size(); }
  void values(const Vector& x, Vector& result) override {
    terms_.values(x, result);
    result = (factors_.array() == 0).select(0, factors_.cwiseProduct(result));
  }
  bool jacobian(const Vector& x, Matrix& result) override {
    if (!terms_.jacobian(x, result)) return false;
    result.array().colwise() *= factors_.array();
    return true;
  }
  bool hessian(const Vector& x, const Vector& weights, Matrix& result) override {
    return terms_.hessian(x, weights.cwiseProduct(factors_), result);
  }
  Trust trust() const override { return terms_.trust(); }
  Index cost() const override { return terms_.cost(); }

 private:
  VectorFunction& terms_;
  Vector factors_;
};

class SumOfTerms final : public Function {
 public:
  explicit SumOfTerms(VectorFunction& terms) : terms_(terms), values_(terms.size()) {}

  double value(const Vector& x) override {
    terms_.values(x, values_);
    return values_.sum();
  }
  bool gradient(const Vector& x, Vector& result) override {
    jacobian_.resize(terms_.size(), x.size());
    if (!terms_.jacobian(x, jacobian_)) return false;
    result = jacobian_.colwise().sum().transpose();
    return true;
  }
  bool hessian(const Vector& x, Matrix& result) override {
    return terms_.hessian(x, Vector::Ones(terms_.size()), result);
  }
  bool has_gradient() const override { return terms_.trust() != Trust::Given; }
  Trust trust() const override { return terms_.trust(); }
  Index cost() const override { return terms_.cost(); }

 private:
  VectorFunction& terms_;
  Vector values_;
  Matrix jacobian_;
};

}  // namespace optimlab::fit
