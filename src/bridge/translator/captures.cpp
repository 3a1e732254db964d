#include "bridge/translator/captures.h"

#include <algorithm>

namespace optimlab::translator {

namespace {

Value look_up(SEXP environment, SEXP symbol, Captures::Mode mode) {
  for (; environment != R_EmptyEnv; environment = parent_environment(environment)) {
    if (is_bound_in(environment, symbol)) {
      if (R_BindingIsActive(symbol, environment) != FALSE) return make_unsettled();
      if (symbol == R_DotsSymbol) {
        const RObject all = Rf_lang2(Rf_findFun(Rf_install("list"), R_BaseEnv), R_DotsSymbol);
        return make_list(constant_items(evaluate_in_r(all, environment)));
      }
      const RObject value = evaluate_in_r(symbol, environment);
      if (mode != Captures::Mode::Function || Rf_isFunction(value) != FALSE) {
        return make_constant(value);
      }
    }
    if (mode == Captures::Mode::OwnVariable) break;
  }
  return nullptr;
}

}  // namespace

Value Captures::find(SEXP environment, SEXP symbol, Mode mode) {
  const auto key = std::make_tuple(environment, symbol, mode);
  const auto known = entries_.find(key);
  if (known != entries_.end()) return known->second.value;
  Value value = look_up(environment, symbol, mode);
  if (value) entries_.emplace(key, Entry{environment, value});
  return value;
}

// Holding a reference makes R copy a vector before changing it, so comparing addresses is enough.
bool Captures::changed() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const auto& entry) {
    const auto [environment, symbol, mode] = entry.first;
    const Value now = look_up(environment, symbol, mode);
    return !now || SEXP{now->object} != SEXP{entry.second.value->object};
  });
}

}  // namespace optimlab::translator
