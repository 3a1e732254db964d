#include "bridge/translator/operation.h"

#include <string>
#include <unordered_map>

#include "bridge/translator/handlers.h"

namespace optimlab::translator {

namespace {

bool belongs_to_r(SEXP function) {
  if (TYPEOF(function) != CLOSXP) return true;
  SEXP environment = closure_environment(function);
  return environment != R_GlobalEnv && R_IsNamespaceEnv(environment) != FALSE;
}

}  // namespace

SEXP Operation::function() const {
  if (name[0] == '.') return R_NilValue;
  if (function_cache == nullptr) {
    // The user cannot have a function of a package that is not loaded, and may not be installed.
    if (!is_namespace_loaded(Rf_install(package))) return R_NilValue;
    const Rcpp::Environment home = Rcpp::Environment::namespace_env(package);
    SEXP symbol = Rf_install(name);
    // Not every version of R has every function, and a few have moved to base.
    const bool exists = is_bound_in(home, symbol) || is_bound_in(R_BaseEnv, symbol);
    function_cache = exists ? kept_for_good(evaluate_in_r(symbol, home)) : R_NilValue;
  }
  return function_cache;
}

SEXP Operation::rewritten_function() const {
  if (rewrite_cache == nullptr) {
    const RObject source = Rf_mkString(rewrite);
    rewrite_cache =
        kept_for_good(evaluate_in_r(call_r(Rf_install("str2lang"), {source}), R_BaseEnv));
  }
  return rewrite_cache;
}

const Operation* operation_named(SEXP symbol) {
  static const std::unordered_map<SEXP, const Operation*> kByName = [] {
    std::unordered_map<SEXP, const Operation*> by_name;
    for (const Operation& operation : operation_table()) {
      by_name.emplace(Rf_install(operation.name), &operation);
    }
    return by_name;
  }();
  const auto found = kByName.find(symbol);
  return found == kByName.end() ? nullptr : found->second;
}

const Operation* operation_for(SEXP function, SEXP name) {
  const bool plain = Rf_isObject(function) == FALSE || Rf_inherits(function, "selfStart") != FALSE;
  if (function == R_NilValue || !plain || !belongs_to_r(function)) return nullptr;
  const Operation* named = operation_named(name);
  if (named != nullptr && named->function() == function) return named;
  // R loads a function when it is first looked at, so other packages' entries are passed over.
  const std::string package = TYPEOF(function) == CLOSXP
                                  ? Rcpp::as<std::string>(call_r(Rf_install("environmentName"),
                                                                 {closure_environment(function)}))
                                  : "base";
  for (const Operation& operation : operation_table()) {
    if (operation.package == package && operation.function() == function) return &operation;
  }
  return nullptr;
}

}  // namespace optimlab::translator
