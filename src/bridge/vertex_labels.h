#pragma once

#include "bridge/r_api.h"

namespace optimlab::graph {

// Numbers the labels in two columns without NA, which are both numeric or both text. Returns the
// `labels`, numbers in rising order and text as first met, and `from` and `to` as positions.
Rcpp::List number_vertices(SEXP from, SEXP to);

}  // namespace optimlab::graph
