#pragma once

#include "core/algebra.h"

namespace optimlab {

// The user's function as an engine evaluates it, in the user's sign.
class Function {
 public:
  virtual ~Function() = default;

  virtual double value(const Vector& x) = 0;

  // These return false where the engine has no derivative of its own to give.
  virtual bool gradient(const Vector& /*x*/, Vector& /*result*/) { return false; }
  virtual bool hessian(const Vector& /*x*/, Matrix& /*result*/) { return false; }

  // Whether gradient() usually succeeds, without a call to find out.
  virtual bool has_gradient() const { return false; }

  // The work of one evaluation, in the units of Watch.
  virtual Index cost() const = 0;
};

}  // namespace optimlab
