// Hands a C++ objective to optimlab. See ?optimlab_native in R.
#ifndef OPTIMLAB_H
#define OPTIMLAB_H

#ifndef R_NO_REMAP
#define R_NO_REMAP
#endif
#include <Rinternals.h>

#include <cstring>

namespace optimlab {

// f at the n numbers of x.
using ValueFunction = double (*)(const double* x, int n, void* data);

// The same, and it also fills the n numbers of `gradient` unless that is null.
using GradientFunction = double (*)(const double* x, int n, double* gradient, void* data);

namespace detail {

// The tag names this layout and the two signatures. Any change to them needs a new tag.
constexpr const char* kNativeTag = "optimlab_native_objective_1";

struct NativeObjective {
  ValueFunction value;
  GradientFunction value_and_gradient;
  void* data;
  int variables;
};

inline SEXP wrap_native(const NativeObjective& objective, SEXP keep) {
  SEXP kept = PROTECT(Rf_cons(R_NilValue, keep));
  SEXP storage = SETCAR(kept, Rf_allocVector(RAWSXP, sizeof objective));
  std::memcpy(RAW(storage), &objective, sizeof objective);
  SEXP pointer = R_MakeExternalPtr(RAW(storage), Rf_install(kNativeTag), kept);
  UNPROTECT(1);
  return pointer;
}

}  // namespace detail

// An external pointer that the solvers accept as `f`. `variables` is the length of x, or 0 for
// any. `data` is passed to each call, and the R object `keep` lives as long as the pointer does.
inline SEXP native_objective(ValueFunction f, int variables, void* data = nullptr,
                             SEXP keep = R_NilValue) {
  return detail::wrap_native({f, nullptr, data, variables}, keep);
}

inline SEXP native_objective(GradientFunction f, int variables, void* data = nullptr,
                             SEXP keep = R_NilValue) {
  return detail::wrap_native({nullptr, f, data, variables}, keep);
}

}  // namespace optimlab

#endif
