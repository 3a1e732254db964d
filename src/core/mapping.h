#pragma once

#include "core/differences.h"
#include "core/function.h"
#include "core/limiter.h"

namespace optimlab {

// A function with several values, such as a set of constraints, as an engine evaluates it.
class VectorFunction {
 public:
  virtual ~VectorFunction() = default;

  virtual Index size() const = 0;
  virtual void values(const Vector& x, Vector& result) = 0;

  // These return false where the engine has no derivative of its own to give.
  virtual bool jacobian(const Vector& /*x*/, Matrix& /*result*/) { return false; }
  virtual bool hessian(const Vector& /*x*/, const Vector& /*weights*/, Matrix& /*result*/) {
    return false;
  }

  virtual Trust trust() const { return Trust::Given; }
  virtual Index cost() const = 0;
};

// What Objective is to Function: it takes finite differences where the engine has no derivative.
// With no function it has no values, as for a problem without constraints of that kind.
class Mapping {
 public:
  Mapping(VectorFunction* function, const Box& box, const Vector& start, Limiter& limiter)
      : function_(function), limiter_(limiter), differences_(box, start) {}

  Index size() const { return function_ == nullptr ? 0 : function_->size(); }
  Trust trust() const {
    if (size() == 0) return Trust::Polynomial;
    return dropped_ ? Trust::Given : function_->trust();
  }
  bool is_exact() const { return trust() != Trust::Given; }

  // As Objective::drop_wrong_gradient().
  bool drop_wrong_jacobian(const Vector& x);

  void stretch_differences(double factor) { differences_.stretch(factor); }

  // For Jacobians. Central differences take over where these are not finite.
  bool forward_differences = false;

  // Called before each evaluation.
  std::function<void()> on_evaluation;

  Vector values(const Vector& x);
  // `centre` is values(x).
  Matrix jacobian(const Vector& x, const Vector& centre);
  // Adds the Hessian of the weighted sum of the values.
  void add_hessian(const Vector& x, const Vector& weights, Matrix& sum);

 private:
  bool forward_jacobian(const Vector& x, const Vector& centre, Matrix& result);

  VectorFunction* function_;
  Limiter& limiter_;
  Differences differences_;
  bool checked_ = false;
  bool dropped_ = false;
};

}  // namespace optimlab
