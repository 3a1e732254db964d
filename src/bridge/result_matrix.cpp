#include "bridge/result_matrix.h"

#include <R_ext/Altrep.h>

#include <algorithm>

#include "bridge/traced_results.h"
#include "core/filling.h"

namespace optimlab {

namespace {

// An ALTREP vector of NA. It holds its length, and its elements once R has asked for their address.
namespace all_missing {

R_altrep_class_t& kind() {
  static R_altrep_class_t registered;
  return registered;
}

R_xlen_t size(SEXP vector) { return static_cast<R_xlen_t>(REAL(R_altrep_data1(vector))[0]); }

const void* address_or_null(SEXP vector) {
  SEXP elements = R_altrep_data2(vector);
  return elements == R_NilValue ? nullptr : REAL(elements);
}

void* address(SEXP vector, Rboolean /*writable*/) {
  if (address_or_null(vector) == nullptr) {
    PROTECT(vector);
    R_set_altrep_data2(vector, Rf_allocVector(REALSXP, size(vector)));
    std::fill_n(REAL(R_altrep_data2(vector)), size(vector), NA_REAL);
    UNPROTECT(1);
  }
  return REAL(R_altrep_data2(vector));
}

double element(SEXP vector, R_xlen_t i) {
  return address_or_null(vector) == nullptr ? NA_REAL : REAL(R_altrep_data2(vector))[i];
}

}  // namespace all_missing

}  // namespace

void ResultMatrix::register_with(DllInfo* library) {
  const R_altrep_class_t kind = R_make_altreal_class("all_missing", "optimlab", library);
  R_set_altrep_Length_method(kind, all_missing::size);
  R_set_altvec_Dataptr_method(kind, all_missing::address);
  R_set_altvec_Dataptr_or_null_method(kind, all_missing::address_or_null);
  R_set_altreal_Elt_method(kind, all_missing::element);
  all_missing::kind() = kind;
}

ResultMatrix::ResultMatrix(Index rows, Index columns)
    : rows_(rows), columns_(columns), cells_(fresh_vector(REALSXP, rows * columns)) {}

void ResultMatrix::clear(Limiter& limiter) {
  fill_in_time(cells(), rows_ * columns_, NA_REAL, limiter);
  cleared_ = true;
}

RObject ResultMatrix::value(SEXP dimnames) const {
  RObject matrix = cells_;
  if (!cleared_) {
    const RObject size = Rf_ScalarReal(static_cast<double>(rows_ * columns_));
    matrix = R_new_altrep(all_missing::kind(), size, R_NilValue);
  }
  // Shaping a matrix in R would copy it.
  Rf_setAttrib(matrix, R_DimSymbol,
               Rcpp::IntegerVector::create(static_cast<int>(rows_), static_cast<int>(columns_)));
  Rf_setAttrib(matrix, R_DimNamesSymbol, dimnames);
  return matrix;
}

}  // namespace optimlab
