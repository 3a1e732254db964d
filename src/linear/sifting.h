#pragma once

#include <functional>

#include "linear/simplex/simplex.h"

namespace optimlab::linear {

// Whether most columns of the model will never be basic, so that pricing them all is a waste.
bool is_worth_sifting(const Model& model);

// Solves the model for a few of its columns, adds those that its duals favour, and so on. `basis`
// is kept up to date for the whole model, and ends optimal if all goes well. It proves nothing.
// Returns false if the model turns out not to suit.
bool sift(const Model& model, const Scaling& scaling, const std::function<void()>& on_pivot,
          Limiter& limiter, Basis& basis);

}  // namespace optimlab::linear
