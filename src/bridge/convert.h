#pragma once

#include "bridge/r_api.h"
#include "core/algebra.h"

// Between R's double vectors and Eigen's.
namespace optimlab {

inline Vector to_vector(SEXP doubles) {
  return Eigen::Map<const Vector>(REAL(doubles), Rf_xlength(doubles));
}

inline Matrix to_matrix(SEXP doubles) {
  return Eigen::Map<const Matrix>(REAL(doubles), Rf_nrows(doubles), Rf_ncols(doubles));
}

inline Rcpp::NumericVector to_r(const Vector& vector, SEXP names = R_NilValue) {
  Rcpp::NumericVector result(vector.data(), vector.data() + vector.size());
  if (names != R_NilValue) Rf_setAttrib(result, R_NamesSymbol, names);
  return result;
}

inline Rcpp::NumericMatrix to_r(const Matrix& matrix) {
  return {static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.data()};
}

}  // namespace optimlab
