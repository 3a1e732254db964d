#pragma once

#include <functional>

#include "bridge/r_api.h"
#include "discrete/run.h"

// Runs the knapsack and graph methods.
namespace optimlab::discrete {

// A vector whose elements are unset, and about to be filled.
RObject fresh_vector(SEXPTYPE type, Index size);

// Positions counted from 1, with NA for none.
RObject positions_in_r(const int* positions, Index count);

// Calls solve() on a run whose solution is `size` zeros, and returns the run as a list that has
// extras() as an element. If the user interrupts, the list is left in problem$state$partial.
Rcpp::List run_traced(SEXP problem, Index size, const std::function<void(Run&)>& solve,
                      const std::function<Rcpp::List()>& extras);

}  // namespace optimlab::discrete
