#pragma once

#include <optional>
#include <vector>

#include "core/constrained.h"

namespace optimlab {

// Finds feasible points near a feasible one, and their values.
class Prober {
 public:
  struct Probe {
    Point point;
    bool deflected;  // by a bound or an inequality that the first point does not touch
  };

  Prober(Constrained& problem, const Point& at);

  // Moves x back into the bounds and onto the constraints that it breaks. With `sliding`, the
  // inequalities that are active at the first point stay active. Empty if that fails.
  std::optional<Probe> reach(Vector x, bool sliding) const;

  // The directions from x that keep the active constraints and the bounds that x is on. They are
  // orthonormal once each variable is divided by its size.
  Matrix tangent(const Vector& x) const;

  // Those of the active constraints at x, with zeros for the others.
  Vector multipliers(const Vector& x, const Vector& gradient) const;

  // Whether the first point owes its feasibility to huge terms.
  bool breaks_a_constraint() const;

  // To the best point of the quadratic model within the linearised constraints, however far it is.
  std::optional<Vector> model_step(const Vector& gradient, const Matrix& hessian) const;

  // How much f would change if the constraints were off by the size of their own terms.
  double force(const Vector& multipliers) const;

 private:
  std::vector<Index> loose_variables(const Vector& x) const;
  Matrix scaled_normals(const Matrix& jacobian, const std::vector<Index>& rows,
                        const Vector& x) const;
  bool restore(Vector& x, std::vector<Index> rows, bool& deflected) const;

  Constrained& problem_;
  Objective& objective_;
  const Point& at_;
  Matrix jacobian_;
  Vector terms_;    // the size of each constraint's terms
  Vector offsets_;  // what the first point breaks them by, which a probe may too
  std::vector<Index> active_;
};

}  // namespace optimlab
