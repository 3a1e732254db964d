#include "course/newton_descent.h"

#include <cmath>
#include <vector>

#include "core/factorizations.h"
#include "verify/curvature.h"

namespace optimlab {

Step NewtonDescent::step(const Point& current, Point& next) {
  const Vector& slope = noted_gradient(current);
  if (slope.isZero(0)) return Step::Stuck;
  objective().hessian(current, hessian_);
  working().note_columns("hessian", hessian_, objective().sign());

  const std::vector<Index> free = free_variables(objective().box(), current.x, full_gradient());
  const auto size = static_cast<Index>(free.size());
  Matrix system = submatrix(hessian_, free);
  if (!system.allFinite()) {
    throw Halt{{Status::Diverged,
                "The Hessian is not finite at the last point; " + divergence_advice() + "."}};
  }
  if (log_abs_determinant(system, objective().limiter()) < std::log(rule_.threshold)) {
    system.diagonal().array() += rule_.ridge;
    working().note("ridge", objective().sign() * rule_.ridge);
  }

  // Scaling keeps the solve accurate when the variables differ widely in size. Powers of two add no
  // rounding error of their own, so one step can land exactly on a quadratic's minimum.
  const Vector scale = unit_diagonal_scale(system).unaryExpr(
      [](double factor) { return std::ldexp(1.0, std::ilogb(factor)); });
  Vector right(size);
  for (Index i = 0; i < size; ++i) right[i] = -scale[i] * slope[free[i]];
  const Vector scaled_step =
      lu_solve(scale.asDiagonal() * system * scale.asDiagonal(), right, objective().limiter());
  if (!all_finite(scaled_step)) {
    tell_last_step();
    throw Halt{{Status::Stalled,
                "The Hessian is singular at the last point, so there is no Newton step; try a "
                "larger `ridge` or another start."}};
  }
  next.x = current.x;
  for (Index i = 0; i < size; ++i) next.x[free[i]] += damping_ * scale[i] * scaled_step[i];
  if (working().open())
    working().note_vector("direction", Vector(next.x - current.x), 1 / damping_);
  return finish_step(current, next);
}

}  // namespace optimlab
