#pragma once

#include <functional>

#include "core/algebra.h"
#include "core/box.h"

namespace optimlab {

// Finite differences for solvers: steps follow each variable's size, never leave the box, and
// turn one-sided beside a bound or a region where the function is not finite.
class Differences {
 public:
  using Scalar = std::function<double(const Vector&)>;
  using Field = std::function<void(const Vector&, Vector&)>;

  Differences(const Box& box, const Vector& start);

  void gradient(const Scalar& f, const Point& at, Vector& result);
  void hessian(const Scalar& f, const Point& at, Matrix& result) const;

  // Column j is the change of `field` along variable j; `centre` is its value at x.
  void jacobian(const Field& field, const Vector& x, const Vector& centre, Matrix& result) const;

  // Multiplies the steps. How much a derivative then changes shows how large its error is.
  void stretch(double factor) { stretch_ = factor; }

  // A start of 0 leaves a variable's scale a guess. This shrinks it where a step raises f by more
  // than `rise`, and tells whether there was such a variable.
  bool narrow(const Scalar& f, const Point& at, double rise);

  // The size against which a change in variable i counts as small.
  double magnitude(const Vector& x, Index i) const;
  Vector magnitudes(const Vector& x) const { return x.cwiseAbs().cwiseMax(typical_); }
  const Box& box() const { return box_; }

 private:
  struct Stencil {
    double first = 0;
    double second = 0;
  };

  Stencil stencil(double x, Index i, double step) const;
  double partial(const Scalar& f, const Point& at, Index i);

  const Box& box_;
  Vector typical_;
  Vector probe_;
  double stretch_ = 1;
};

}  // namespace optimlab
