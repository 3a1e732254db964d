#pragma once

#include <cstdint>

#include "core/algebra.h"

namespace optimlab {

class Residuals;

// How far an engine's own derivatives can be believed without a look at values.
enum class Trust : std::uint8_t {
  Polynomial,  // a smooth program that cannot underflow to a constant either
  Smooth,      // a program with no kink and no jump
  Kinked,      // true wherever there is a derivative
  Branched,    // those of the branch taken
  Given        // the user's own, or none at all
};

// The user's function as an engine evaluates it, in the user's sign.
class Function {
 public:
  virtual ~Function() = default;

  virtual double value(const Vector& x) = 0;

  // These return false where the engine has no derivative of its own to give.
  virtual bool gradient(const Vector& /*x*/, Vector& /*result*/) { return false; }
  virtual bool hessian(const Vector& /*x*/, Matrix& /*result*/) { return false; }

  // Takes up to `most` steps x - rate * gradient from x, if the engine can do so in one go, and
  // appends each point and its value to `rows`. It ends before a step that is not ordinary: one
  // that does not move, or meets a number that is not finite. Returns how many it took.
  virtual Index descend(const Vector& /*x*/, double /*rate*/, Index /*most*/, double* /*rows*/) {
    return 0;
  }

  // If sign * f is a constant plus a sum of squares r^2: their number, and 2 J'J for the Jacobian
  // J of the r, times that sign.
  virtual Index squares(double /*sign*/) { return 0; }
  virtual bool gauss_newton(const Vector& /*x*/, Matrix& /*result*/) { return false; }
  // The r themselves, where squares() has found some.
  virtual Residuals* residuals() { return nullptr; }

  // Whether gradient() usually succeeds, without a call to find out.
  virtual bool has_gradient() const { return false; }

  // Whether a Hessian costs a gradient for each variable, and each of those an inner solve.
  virtual bool has_costly_hessian() const { return false; }

  virtual Trust trust() const { return Trust::Given; }

  // The work of one evaluation, in the units of Limiter.
  virtual Index cost() const = 0;
};

}  // namespace optimlab
