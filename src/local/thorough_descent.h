#pragma once

#include <memory>

#include "core/local_solver.h"
#include "core/objective.h"

namespace optimlab {

// The methods of minimize() without constraints, as the inner solver of another method.
std::unique_ptr<LocalSolver> thorough_descent(Objective& objective);

}  // namespace optimlab
