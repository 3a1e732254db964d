#pragma once

#include <functional>

#include "bridge/r_api.h"
#include "core/traced_run.h"

// The results of the knapsack and graph methods, in R's terms.
namespace optimlab {

// A vector whose elements are unset, and about to be filled.
RObject fresh_vector(SEXPTYPE type, Index size);

// Positions counted from 1, with NA for none.
RObject positions_in_r(const int* positions, Index count);

// Calls solve() in a Session, on a run whose solution is `size` zeros, or a matrix of NA if the
// problem has `square_labels`. The list that it returns has extras() as an element.
Rcpp::List run_traced(SEXP problem, Index size, const std::function<void(Run&)>& solve,
                      const std::function<Rcpp::List()>& extras);

}  // namespace optimlab
