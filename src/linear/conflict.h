#pragma once

#include "linear/solve_lp.h"
#include "linear/solve_milp.h"

// Narrows down why a model is infeasible. The work is limited to about that of the solve itself,
// and the time limit ends it early with what is known by then, rather than by a Halt.
namespace optimlab::linear {

// Replaces the `certificate` of an infeasible result by one with fewer rows, if it can find one.
void shorten_certificate(const Model& model, Limiter& limiter, LpResult& result);

// Rows that no point with whole values satisfies, for a model whose search took that many nodes
// and pivots to find none. Empty if they could not be narrowed down.
Indices integer_conflict(const Model& model, Index nodes, Index pivots, Limiter& limiter);

}  // namespace optimlab::linear
