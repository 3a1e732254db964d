#pragma once

#include <memory>
#include <vector>

#include "core/constrained.h"
#include "core/local_solver.h"

namespace optimlab {

// Quasi-Newton steps, or with constraints SQP, in the `free` variables of a problem with finite
// bounds. The others keep the values of each start.
std::unique_ptr<LocalSolver> quick_descent(Objective& objective, Mapping& equality,
                                           Mapping& inequality, std::vector<Index> free,
                                           LocalSolver::Value value);

}  // namespace optimlab
