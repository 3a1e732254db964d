#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/constrained.h"

namespace optimlab {

// What is solved, beside c(x) = 0 for the active constraints c, whose Jacobian is J.
enum class Equations : std::uint8_t {
  Stationary,  // grad f + J'w = 0
  Dependent,   // J'w = 0 for a w of length 1, as at an irregular point
  Feasible     // nothing more
};

// Newton's method on the equations of one set of active constraints, within a box.
class LagrangeSolver {
 public:
  LagrangeSolver(Constrained& problem, Vector lower, Vector upper, std::vector<Index> active,
                 Equations kind);

  // Where the method ends, which need not be a solution.
  std::optional<Point> solve(const Vector& start) const;

  // The same with variable i kept as it is. That stays on a curve of solutions, along which the
  // method may otherwise slide to one point.
  std::optional<Point> solve_across(const Vector& start, Index i) const;

  // How far the point is from solving the equations, with the best multipliers. Infinite if a
  // derivative is not finite.
  double error_at(const Vector& x) const;

 private:
  struct State {
    Point point;
    Vector multipliers;
    Matrix normals;
    Vector equations;
  };

  State state_at(const Vector& x, const std::optional<Vector>& multipliers) const;
  Matrix slopes_at(const State& state) const;
  bool improve(State& state, Vector step, const Vector& weights) const;

  Constrained& problem_;
  Vector lower_;
  Vector upper_;
  Vector width_;
  std::vector<Index> active_;
  Equations kind_;
};

}  // namespace optimlab
