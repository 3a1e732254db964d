#pragma once

#include "linear/model/model.h"

namespace optimlab::linear {

// Permutations of the columns, each as the list of their images, that keep the costs, the bounds
// and the set of rows exactly. It returns those that it finds with about `most_work`.
std::vector<Indices> find_automorphisms(const Model& model, Index most_work, Limiter& limiter);

// The columns that the permutations can take j to, j first.
Indices orbit_under(const std::vector<const Indices*>& permutations, int j);

}  // namespace optimlab::linear
