#include "bridge/packer.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "bridge/free_names.h"

namespace optimlab {

namespace {

// Past this nesting an object is kept as it is, which spares the stack.
constexpr int kDeepest = 200;

// R saves these by name.
bool is_package_code(SEXP environment) {
  if (environment == R_GlobalEnv) return false;
  return environment == R_BaseEnv || environment == R_EmptyEnv ||
         R_IsNamespaceEnv(environment) != FALSE;
}

bool is_always_attached(SEXP environment) {
  if (R_IsPackageEnv(environment) == FALSE) return false;
  constexpr std::array<std::string_view, 6> kDefaults = {"package:stats",     "package:graphics",
                                                         "package:grDevices", "package:utils",
                                                         "package:datasets",  "package:methods"};
  const std::string_view name = CHAR(STRING_ELT(R_PackageEnvName(environment), 0));
  return std::find(kDefaults.begin(), kDefaults.end(), name) != kDefaults.end();
}

RObject child_of(SEXP parent) { return R_NewEnv(parent, FALSE, 0); }

// Null for an argument that is missing, or whose code fails.
SEXP value_if_any(SEXP code, SEXP environment) {
  int failed = 0;
  SEXP value = R_tryEvalSilent(code, environment, &failed);
  return failed != 0 ? nullptr : value;
}

// Source references would bring the text of the whole script along.
RObject without_source(SEXP code) {
  if (TYPEOF(code) == INTSXP && Rf_inherits(code, "srcref") != FALSE) return R_NilValue;
  if (TYPEOF(code) != LANGSXP && TYPEOF(code) != LISTSXP) return code;
  const RObject copy = Rf_shallow_duplicate(code);
  for (const char* name : {"srcref", "srcfile", "wholeSrcref"})
    Rf_setAttrib(copy, Rf_install(name), R_NilValue);
  for (SEXP part = copy; part != R_NilValue; part = CDR(part))
    SETCAR(part, without_source(CAR(part)));
  return copy;
}

}  // namespace

RObject Packer::pack_all(SEXP value) {
  RObject packed = pack(value, 0);
  carry_methods();
  return packed;
}

RObject Packer::mirror(SEXP environment) {
  if (is_package_code(environment)) return environment;
  const auto known = mirrors_.find(environment);
  if (known != mirrors_.end()) return known->second;
  const RObject parent =
      environment == R_GlobalEnv ? RObject(R_GlobalEnv) : mirror(parent_environment(environment));
  return mirrors_[environment] = child_of(parent);
}

// Puts what the name means into the mirror of where it is found, or else into `fixed_home`.
void Packer::carry(SEXP from, SEXP symbol, bool function_only, SEXP fixed_home, int depth) {
  SEXP last_mirrored = from;
  bool mirrored = true;
  for (SEXP scope = from; scope != R_EmptyEnv; scope = parent_environment(scope)) {
    mirrored = mirrored && !is_package_code(scope);
    if (mirrored) last_mirrored = scope;
    if (scope == R_GlobalEnv) mirrored = false;
    if (!is_bound_in(scope, symbol)) {
      // Most names are R's own, and the search path is long.
      if (scope == R_GlobalEnv && is_bound_in(R_BaseEnv, symbol)) return;
      continue;
    }
    if (is_package_code(scope) || is_always_attached(scope)) return;
    const RObject home = fixed_home != nullptr ? RObject(fixed_home) : mirror(last_mirrored);
    if (carried_.count({home, symbol}) > 0 || is_package_code(home)) return;
    if (R_BindingIsActive(symbol, scope) != FALSE) {
      carried_.insert({home, symbol});
      return R_MakeActiveBinding(symbol, R_ActiveBindingFunction(symbol, scope), home);
    }
    SEXP value = value_if_any(symbol, scope);
    if (value == nullptr || (function_only && Rf_isFunction(value) == FALSE)) continue;
    // An S4 generic would bring the tables of all its methods.
    if (R_IsPackageEnv(scope) != FALSE && Rf_isS4(value) != FALSE) return;
    if (scope == R_GlobalEnv) globals_.insert(symbol_name(symbol));
    carried_.insert({home, symbol});
    return Rf_defineVar(symbol, pack(value, depth + 1), home);
  }
}

// The user's own S3 methods, for the generics that are called and the classes that were met.
void Packer::carry_methods() {
  for (std::size_t seen = 0; !classes_.empty() && seen < calls_.size() + classes_.size();) {
    seen = calls_.size() + classes_.size();
    const auto calls = calls_;
    const auto classes = classes_;
    for (const auto& [from, generic] : calls) {
      for (const std::string& name : classes)
        carry(from, Rf_install((symbol_name(generic) + ("." + name)).c_str()), true, nullptr, 0);
    }
  }
}

RObject Packer::pack_closure(SEXP closure, int depth) {
  SEXP from = closure_environment(closure);
  if (is_package_code(from) || Rf_isS4(closure) != FALSE) return closure;
  if (const auto known = closures_.find(closure); known != closures_.end()) return known->second;
  const FreeNames names(closure_formals(closure), closure_body(closure));
  const bool compiled_objective = Rf_inherits(closure, "optimlab_objective") != FALSE;
  // The methods of a function with a class, such as ecdf()'s, read its environment.
  const bool keeps_frames = names.dynamic || (Rf_isObject(closure) != FALSE && !compiled_objective);
  RObject home = keeps_frames ? child_of(from) : mirror(from);
  if (names.dots && !keeps_frames) {
    const RObject all = Rf_lang2(Rf_findFun(Rf_install("list"), R_BaseEnv), R_DotsSymbol);
    SEXP found = value_if_any(all, from);
    const RObject dots = found == nullptr ? R_NilValue : found;
    home = call_package("frame_with_dots", {pack(dots, depth + 1), home});
  }
  const RObject formals = without_source(closure_formals(closure));
  const RObject body = without_source(closure_body(closure));
  const RObject maker = Rf_lang3(Rf_findFun(Rf_install("function"), R_BaseEnv), formals, body);
  const RObject copy = closures_[closure] = evaluate_in_r(maker, home);
  SHALLOW_DUPLICATE_ATTRIB(copy, closure);
  Rf_setAttrib(copy, Rf_install("srcref"), R_NilValue);
  if (compiled_objective) {
    Rf_setAttrib(copy, R_ClassSymbol, R_NilValue);
    Rf_setAttrib(copy, Rf_install("state"), R_NilValue);
  }

  SEXP fixed_home = keeps_frames ? SEXP{home} : nullptr;
  for (SEXP symbol : names.variables) carry(from, symbol, false, fixed_home, depth);
  for (SEXP symbol : names.texts) carry(from, symbol, !names.dynamic, fixed_home, depth);
  for (SEXP symbol : names.functions) {
    carry(from, symbol, true, fixed_home, depth);
    calls_.insert({from, symbol});
  }
  return copy;
}

RObject Packer::pack_formula(SEXP formula, int depth) {
  SEXP from = Rf_getAttrib(formula, Rf_install(".Environment"));
  if (TYPEOF(from) != ENVSXP || is_package_code(from)) return formula;
  const FreeNames names(R_NilValue, formula);
  for (SEXP symbol : names.variables) carry(from, symbol, false, nullptr, depth);
  for (SEXP symbol : names.functions) carry(from, symbol, true, nullptr, depth);
  const RObject copy = Rf_shallow_duplicate(formula);
  Rf_setAttrib(copy, Rf_install(".Environment"), mirror(from));
  return copy;
}

RObject Packer::pack_list(SEXP list, int depth) {
  RObject copy = list;
  const auto changes = [&](SEXP before, SEXP after) {
    if (before != after && copy == list) copy = Rf_shallow_duplicate(list);
    return before != after;
  };
  for (Index i = 0; i < Rf_xlength(list); ++i) {
    const RObject item = pack(VECTOR_ELT(list, i), depth + 1);
    if (changes(VECTOR_ELT(list, i), item)) SET_VECTOR_ELT(copy, i, item);
  }
  SEXP terms = Rf_getAttrib(list, Rf_install("terms"));
  const RObject packed_terms = pack(terms, depth + 1);
  if (changes(terms, packed_terms)) Rf_setAttrib(copy, Rf_install("terms"), packed_terms);
  return copy;
}

RObject Packer::pack(SEXP value, int depth) {
  if (depth > kDeepest) return value;
  SEXP classes = Rf_isObject(value) != FALSE ? Rf_getAttrib(value, R_ClassSymbol) : R_NilValue;
  for (Index k = 0; k < Rf_xlength(classes); ++k) classes_.insert(CHAR(STRING_ELT(classes, k)));
  switch (TYPEOF(value)) {
    case CLOSXP:
      return pack_closure(value, depth);
    case LANGSXP:
      return pack_formula(value, depth);
    case VECSXP:
      return pack_list(value, depth);
    default:
      return value;
  }
}

}  // namespace optimlab
