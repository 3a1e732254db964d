#pragma once

#include <optional>

#include "linear/model/model.h"

namespace optimlab::linear {

// If only integers have costs, the objective moves in steps of their common divisor. Otherwise 0.
double objective_step(const Model& model);

// The same for some optimum of a model whose real variables are implied integers: a row of integers
// fixes each, or each meets only integers in its rows.
double implied_objective_step(const Model& model, Limiter& limiter);

// A model of integers alone, of which variable j counts steps of units[j].
struct Grid {
  Model model;
  Numbers units;
};

// Where no row says more of the real variables than how large one is, or how far apart two are, as
// with the times of a schedule, some optimum has them all on multiples of the data's common
// divisor.
std::optional<Grid> on_grid(const Model& model, Limiter& limiter);

}  // namespace optimlab::linear
