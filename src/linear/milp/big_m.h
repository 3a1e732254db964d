#pragma once

#include <optional>

#include "linear/solve_milp.h"

// A big-M is a coefficient of an integer variable that dwarfs the rest of its row, to switch that
// row off. Beside it, the search's tolerances are as large as the numbers that matter.
namespace optimlab::linear {

bool has_big_m(const Model& model, Limiter& limiter);

// The model with each big-M as small as the bounds allow. It keeps every point whose value is at
// most `cutoff`, and gains none.
Model with_tight_big_ms(const Model& model, double cutoff, Limiter& limiter);

// The model with no big-M above `factor` times the size of its other data. It may lose points.
Model with_capped_big_ms(const Model& model, double factor, Limiter& limiter);

// The worst big-M, if it is too large for a search to prove anything. `x` is the best point so far,
// or empty, and tells how large the variables are.
std::optional<BigM> unprovable_big_m(const Model& model, const Numbers& x, Limiter& limiter);

}  // namespace optimlab::linear
