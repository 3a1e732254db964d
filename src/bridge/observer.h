#pragma once

#include "bridge/convert.h"

namespace optimlab {

// Shows iterate k to the user's `callback`, and returns whether it answered TRUE.
// The points carry their values in the user's sign.
inline bool callback_stops(SEXP callback, double k, const Point& current, const Point& best,
                           double evaluations, SEXP x_names) {
  using Rcpp::Named;
  const Rcpp::List report =
      Rcpp::List::create(Named("k") = k, Named("x") = to_r(current.x, x_names),
                         Named("f") = current.f, Named("x_opt") = to_r(best.x, x_names),
                         Named("f_opt") = best.f, Named("evaluations") = evaluations);
  const RObject answer = call_r(callback, {report});
  return TYPEOF(answer) == LGLSXP && Rf_length(answer) == 1 && LOGICAL(answer)[0] == TRUE;
}

}  // namespace optimlab
