#pragma once

#include "core/limiter.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// Powers of two, so scaling adds no rounding error. Row i is multiplied by row[i], variable j is
// measured in units of column[j], and the objective is multiplied by `objective`.
struct Scaling {
  Numbers row;
  Numbers column;
  double objective = 1;
};

// Brings the entries, the costs and the limits near 1, whatever units the model came in.
Scaling choose_scaling(const Model& model, Limiter& limiter);

// For the interior-point method. `curvature` is the diagonal of the quadratic term, and `geometric`
// starts from the balance of choose_scaling().
Scaling choose_scaling(const Model& model, const Numbers& curvature, bool geometric,
                       Limiter& limiter);

// For what has become of a scaled model. It keeps the overall unit of the variables.
Scaling rebalance(const Model& model, Limiter& limiter);

// Gives the rows from `first` on about unit length, and leaves the other factors as they are.
void scale_added_rows(const Model& model, int first, Scaling& scaling);

// As choose_scaling(), but integer variables keep their unit.
Scaling choose_integer_scaling(const Model& model, Limiter& limiter);

Model scaled(Model model, const Scaling& scaling);

void drop_remote_bounds(Model& model);

}  // namespace optimlab::linear
