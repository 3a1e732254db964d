#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/constrained.h"

namespace optimlab {

// In the minimised sign.
enum class PointType : std::uint8_t { Minimum, Maximum, Saddle, NotStationary, Inconclusive };

const char* type_name(PointType type, bool maximizing);

// The first- and second-order conditions at a point. The constraints are the problem's, and then
// each finite lower and each finite upper bound, written as lower - x <= 0 and x - upper <= 0.
struct Optimality {
  Vector gradient;
  Vector constraints;
  Matrix jacobian;
  std::vector<bool> active;
  Vector multipliers;
  Vector residual;  // the gradient of the Lagrangian

  bool stationary = false;
  bool feasible = false;
  bool signs_right = false;
  bool complementary = false;
  bool regular = true;  // the active constraints have independent gradients
  bool smooth = true;
  bool others_broken = false;  // a constraint that was not held is violated

  Matrix hessian;      // of the Lagrangian
  Matrix tangent;      // an orthonormal basis of the directions that keep the binding constraints
  Vector eigenvalues;  // of the Hessian on the tangent space
  Vector minors;
  Index rising = 0;   // the numbers of directions whose curvature is clearly
  Index falling = 0;  // above and below zero

  std::vector<double> derivatives;  // f', f'', ... as far as the higher-order test went
  PointType type = PointType::Inconclusive;

  bool satisfied() const { return stationary && feasible && signs_right && complementary; }
};

// The Taylor coefficients of the minimised objective around x, for a function of one variable.
using TaylorSource = std::function<std::optional<std::vector<double>>(double x, Index order)>;

// What the teaching functions ask beyond the solvers. They also get no multiplier for a slope that
// does not exist.
struct ByHand {
  TaylorSource taylor;
  // If given, these constraints have to be 0 and the others take no part, as in one case.
  const std::vector<Index>* held = nullptr;
};

// A condition counts as met if it would hold within about `tolerance` of the point, so the
// verdict does not depend on the units of f or of the constraints.
Optimality examine(Constrained& problem, const Point& at, double tolerance,
                   const ByHand* by_hand = nullptr);

}  // namespace optimlab
