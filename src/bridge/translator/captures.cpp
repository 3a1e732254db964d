#include "bridge/translator/captures.h"

#include <algorithm>
#include <cstring>

#include "core/hash.h"

namespace optimlab::translator {

namespace {

struct Binding {
  SEXP value = nullptr;  // null if there is no such name, or if it is active
  bool active = false;
};

// R can jump out of this.
Binding binding(SEXP environment, SEXP symbol, Captures::Mode mode) {
  for (; environment != R_EmptyEnv; environment = parent_environment(environment)) {
    if (is_bound_in(environment, symbol)) {
      if (R_BindingIsActive(symbol, environment) != FALSE) return {nullptr, true};
      // The dots of a call never change, so where they are identifies them.
      if (symbol == R_DotsSymbol) return {environment};
      SEXP value = Rf_eval(symbol, environment);
      if (mode != Captures::Mode::Function || Rf_isFunction(value) != FALSE) return {value};
    }
    if (mode == Captures::Mode::OwnVariable) break;
  }
  return {};
}

// data.table changes tables and their columns in place, which nothing in R itself does.
bool changes_in_place() {
  static SEXP name = Rf_install("data.table");
  return is_namespace_loaded(name);
}

// Of the numbers and names in a vector or a list. A matrix is never a column, and is left out.
std::uint64_t fingerprint(SEXP value, int depth = 0) {
  constexpr int kDeepestList = 20;
  if (Rf_isVector(value) == FALSE || Rf_isArray(value) != FALSE || depth > kDeepestList) return 0;
  const Index length = Rf_xlength(value);
  std::uint64_t hash = length;
  if (TYPEOF(value) == VECSXP) {
    hash = mixed(hash ^ fingerprint(Rf_getAttrib(value, R_NamesSymbol), depth + 1));
    for (Index i = 0; i < length; ++i)
      hash = mixed(hash ^ fingerprint(VECTOR_ELT(value, i), depth + 1));
  } else if (TYPEOF(value) == REALSXP) {
    const double* numbers = REAL(value);
    for (Index i = 0; i < length; ++i) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, numbers + i, sizeof bits);
      hash += mixed(i ^ bits);
    }
  } else if (TYPEOF(value) == INTSXP || TYPEOF(value) == LGLSXP) {
    const int* numbers = INTEGER(value);
    for (Index i = 0; i < length; ++i)
      hash += mixed((i << 32U) ^ static_cast<std::uint32_t>(numbers[i]));
  } else if (TYPEOF(value) == STRSXP) {
    for (Index i = 0; i < length; ++i)
      hash = mixed(hash ^ reinterpret_cast<std::uintptr_t>(STRING_ELT(value, i)));
  }
  return hash;
}

std::uint64_t fingerprint_of(const Value& value) {
  std::uint64_t hash = value->is_constant() ? fingerprint(value->object) : 0;
  for (const Argument& item : value->items) hash = mixed(hash ^ fingerprint_of(item.value));
  return hash;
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
  Binding found;
  Rcpp::unwindProtect([&] {
    found = binding(environment, symbol, mode);
    return R_NilValue;
  });
  if (found.active) return make_unsettled();
  if (found.value == nullptr) return nullptr;
  Value value = symbol == R_DotsSymbol ? dots_in(found.value) : make_constant(found.value);
  entries_.emplace(
      key, Entry{environment, found.value, value, changes_in_place() ? fingerprint_of(value) : 0});
  return value;
}

Value Captures::option(SEXP symbol) {
  return make_constant(options_.try_emplace(symbol, Rf_GetOption1(symbol)).first->second);
}

// Holding a reference makes R copy a vector before changing it, so comparing addresses is enough
// until data.table is loaded.
bool Captures::changed() const {
  for (const auto& [symbol, value] : options_) {
    if (Rf_GetOption1(symbol) != SEXP{value}) return true;
  }
  bool changed = false;
  const bool in_place = changes_in_place();
  Rcpp::unwindProtect([&] {
    changed = std::any_of(entries_.begin(), entries_.end(), [in_place](const auto& entry) {
      const auto [environment, symbol, mode] = entry.first;
      return binding(environment, symbol, mode).value != SEXP{entry.second.found} ||
             (in_place && fingerprint_of(entry.second.value) != entry.second.fingerprint);
    });
    return R_NilValue;
  });
  return changed;
}

}  // namespace optimlab::translator
