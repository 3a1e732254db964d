#pragma once

#include <functional>
#include <optional>

#include "core/box.h"
#include "program/evaluator.h"

namespace optimlab {

// The derivatives of a program, also at non-smooth points (see nonsmooth.h). There they are the
// limit from just beside the point, where every tie falls one way: the mean of two opposite sides,
// as a central difference would give, but always from within the box. Each call returns false where
// the program leaves the point to R or has no finite answer.
class Differentiator {
 public:
  // What was found beside the point.
  struct Nonsmooth {
    Matrix on_branch;  // the chain rule's own answer at the point
    Matrix gap;        // half the difference between the sides, or 0 where they agree
    bool settled;      // whether each side tends to a limit
  };

  Differentiator(const Program& program, const Box& box, Limiter& limiter)
      : program_(program), box_(box), evaluator_(program, limiter) {}

  const Program& program() const { return program_; }
  Evaluator& evaluator() { return evaluator_; }
  bool is_differentiable() const { return evaluator_.is_differentiable(); }

  bool gradient(const Evaluator::View& x, Eigen::Ref<Vector> result);
  bool jacobian(const Vector& x, Matrix& result);
  bool along(const Vector& x, const Vector& direction, Matrix& result);
  bool hessian(const Vector& x, const Vector& weights, Matrix& result);
  bool gauss_newton(const Vector& x, const Squares& squares, Matrix& result);

  // Of the last call. Empty unless its point was non-smooth.
  const std::optional<Nonsmooth>& nonsmooth() const { return nonsmooth_; }

  // Whether the last call left numbers in its result, finite or not.
  bool answered() const { return answered_; }

 private:
  using Rule = std::function<bool(const Vector&, Matrix&)>;
  struct Side {
    Matrix limit;
    double error;
    bool settled;
  };

  bool apply(const Rule& rule, const Vector& x, Matrix& result);
  bool apply_forgiving(const Rule& rule, const Vector& x, Matrix& result);
  bool is_smooth_there() const;
  std::optional<Side> approach(const Rule& rule, const Vector& x, double side);
  Index finite_outputs(const Vector& x);

  const Program& program_;
  const Box& box_;
  Evaluator evaluator_;
  std::optional<Nonsmooth> nonsmooth_;
  bool answered_ = false;
  // Those that no move leaves, such as the distance of a point to itself.
  Index lasting_nonsmooth_ = 0;
};

}  // namespace optimlab
