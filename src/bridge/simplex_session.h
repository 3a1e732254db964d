#pragma once

#include "bridge/r_api.h"

namespace optimlab {

// Runs the two-phase method on the list that simplex_algorithm() makes. As with Session, a run
// that R cuts short leaves its result as `partial` in the problem's `state`.
Rcpp::List run_simplex(SEXP problem);

}  // namespace optimlab
