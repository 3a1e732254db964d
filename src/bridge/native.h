#pragma once

#include "bridge/r_api.h"
#include "core/algebra.h"

// Rcpp has to come before R's own headers.
#include <optimlab.h>

namespace optimlab {

// A C++ objective of the user's, made by native_objective() in inst/include.
class Native {
 public:
  // The number of variables (0 for any), -1 for a pointer of another kind, -2 for a dead one.
  static int inspect(SEXP pointer) {
    if (TYPEOF(pointer) != EXTPTRSXP || R_ExternalPtrTag(pointer) != Rf_install(detail::kNativeTag))
      return -1;
    if (R_ExternalPtrAddr(pointer) == nullptr) return -2;
    const detail::NativeObjective objective = Native(pointer).objective_;
    const bool callable = objective.value != nullptr || objective.value_and_gradient != nullptr;
    return callable && objective.variables >= 0 ? objective.variables : -1;
  }

  // The pointer must have passed inspect().
  explicit Native(SEXP pointer) {
    std::memcpy(&objective_, R_ExternalPtrAddr(pointer), sizeof objective_);
  }

  bool has_gradient() const { return objective_.value_and_gradient != nullptr; }

  double value(const Vector& x, double* gradient = nullptr) const {
    const auto n = static_cast<int>(x.size());
    return has_gradient() ? objective_.value_and_gradient(x.data(), n, gradient, objective_.data)
                          : objective_.value(x.data(), n, objective_.data);
  }

 private:
  detail::NativeObjective objective_{};
};

}  // namespace optimlab
