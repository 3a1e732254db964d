#include "bridge/translator/captures.h"

#include <algorithm>

namespace optimlab::translator {

namespace {

// Null if there is no such name, and R_UnboundValue for an active binding. R can jump out of this.
SEXP binding(SEXP environment, SEXP symbol, Captures::Mode mode) {
  for (; environment != R_EmptyEnv; environment = parent_environment(environment)) {
    if (is_bound_in(environment, symbol)) {
      if (R_BindingIsActive(symbol, environment) != FALSE) return R_UnboundValue;
      // The dots of a call never change, so where they are identifies them.
      if (symbol == R_DotsSymbol) return environment;
      SEXP value = Rf_eval(symbol, environment);
      if (mode != Captures::Mode::Function || Rf_isFunction(value) != FALSE) return value;
    }
    if (mode == Captures::Mode::OwnVariable) break;
  }
  return nullptr;
}

Value dots_in(SEXP environment) {
  const RObject all = Rf_lang2(Rf_findFun(Rf_install("list"), R_BaseEnv), R_DotsSymbol);
  return make_list(constant_items(evaluate_in_r(all, environment)));
}

}  // namespace

Value Captures::find(SEXP environment, SEXP symbol, Mode mode) {
  const auto key = std::make_tuple(environment, symbol, mode);
  const auto known = entries_.find(key);
  if (known != entries_.end()) return known->second.value;
  SEXP found = nullptr;
  Rcpp::unwindProtect([&] {
    found = binding(environment, symbol, mode);
    return R_NilValue;
  });
  if (found == nullptr) return nullptr;
  if (found == R_UnboundValue) return make_unsettled();
  Value value = symbol == R_DotsSymbol ? dots_in(found) : make_constant(found);
  entries_.emplace(key, Entry{environment, found, value});
  return value;
}

// Holding a reference makes R copy a vector before changing it, so comparing addresses is enough.
bool Captures::changed() const {
  bool changed = false;
  Rcpp::unwindProtect([&] {
    changed = std::any_of(entries_.begin(), entries_.end(), [](const auto& entry) {
      const auto [environment, symbol, mode] = entry.first;
      return binding(environment, symbol, mode) != SEXP{entry.second.found};
    });
    return R_NilValue;
  });
  return changed;
}

}  // namespace optimlab::translator
