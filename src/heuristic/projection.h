#pragma once

#include "core/mapping.h"
#include "heuristic/space.h"

namespace optimlab::heuristic {

// Moves a point onto constraints by Newton steps of least length, within the bounds and without
// touching whole numbers. Where that fails, the point is left as near as it got.
class Projection {
 public:
  Projection(const Space& space, Mapping& equality, Mapping& inequality, Limiter& limiter);

  void onto_equalities(Vector& x);

  // For the end of a descent, which breaks its active inequalities by rounding errors.
  void just_inside(Vector& x);

 private:
  Vector nearest(const Vector& x, const Matrix& jacobian, Vector excess) const;

  const Space& space_;
  Mapping& equality_;
  Mapping& inequality_;
  Limiter& limiter_;
  Vector scales_;
  // Kept from point to point for as long as it serves, which for linear equalities is for ever.
  Matrix jacobian_;
};

}  // namespace optimlab::heuristic
