#pragma once

#include "linear/solve_lp.h"
#include "linear/solve_milp.h"

// Narrows down why a model is infeasible. The work is limited to about that of the solve itself,
// and the time limit ends it early with what is known by then, rather than by a Halt.
namespace optimlab::linear {

// Replaces the `certificate` of an infeasible result by one with fewer rows, if it can find one.
void shorten_certificate(const Model& model, Limiter& limiter, LpResult& result);

// The rows, and the variables' lower and upper bounds, that cannot hold together.
struct Conflict {
  Indices rows;
  Indices lower;
  Indices upper;
  Numbers certificate;
  bool needs_integers = true;  // and so has no certificate
};

Conflict conflict_of(const Model& model, Numbers certificate);

// For a model that the search has found infeasible. It is empty if it cannot be narrowed down.
Conflict integer_conflict(const Model& model, const MilpResult& search, Limiter& limiter);

}  // namespace optimlab::linear
