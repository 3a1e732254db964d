#pragma once

#include <optional>

#include "linear/interior/quadratic_model.h"
#include "program/structure/matrix_model.h"
#include "solve/problem.h"

namespace optimlab {

// A problem as the matrices of a minimisation. The user's variables and rows come first, then the
// `pieces` that hold the variables for kinks, and then the rows that define sums.
struct StatedModel {
  linear::QuadraticModel model;
  int first_piece = 0;
  int pieces = 0;
  bool is_faithful = true;  // and has not rounded a constant away

  // Empty if the problem is neither linear nor quadratic, or has a number that no model can hold.
  static std::optional<StatedModel> of(const Problem& problem, structure::NamedSums named);

  // Puts a variable that lies on a kink but for rounding exactly there, so that a lasso has zeros.
  linear::Numbers on_kinks(linear::Numbers x) const;

  // The objective's terms, added up without their signs.
  double terms(const linear::Numbers& x) const;
};

}  // namespace optimlab
