#pragma once

#include "linear/model/scaling.h"
#include "linear/model/sum.h"

namespace optimlab::linear {

// A Model with x'Qx / 2 added to its objective.
struct QuadraticModel {
  Model linear;
  SparseMatrix triangle;  // the lower one of Q, with a column for each variable

  // With no quadratic term.
  static QuadraticModel of(Model linear);

  bool is_linear() const { return triangle.nonzeros() == 0; }
  bool is_fixed(int j) const { return linear.lower[j] == linear.upper[j]; }
  Numbers diagonal() const;
  // Adds Qx to `sum`.
  void add_gradient(const Numbers& x, Numbers& sum) const;
  std::vector<SizedSum> sized_gradient(const Numbers& x) const;
  double objective(const Numbers& x) const;
  // With zeros where only rounding error is left.
  Numbers reduced_costs(const Numbers& x, const Numbers& duals) const;
};

QuadraticModel scaled(QuadraticModel model, const Scaling& scaling);

struct Convexity {
  int variable = -1;  // takes part in a direction of negative curvature, if there is one
  // If that is slight enough to be an error in the data: adding these to Q's diagonal removes it.
  Numbers mending;
};

Convexity convexity_of(const QuadraticModel& model, Limiter& limiter);

}  // namespace optimlab::linear
