#include "bridge/liveness.h"

#include <algorithm>

#include "bridge/free_names.h"

namespace optimlab {

namespace {

bool is_always_attached(SEXP environment) {
  return R_IsPackageEnv(environment) != FALSE &&
         is_one_of(CHAR(STRING_ELT(R_PackageEnvName(environment), 0)),
                   {"package:stats", "package:graphics", "package:grDevices", "package:utils",
                    "package:datasets", "package:methods"});
}

bool is_private_frame(SEXP environment) {
  return environment != R_GlobalEnv && !is_package_code(environment) &&
         R_IsPackageEnv(environment) == FALSE && Rf_isS4(environment) == FALSE;
}

// Null for an argument that is missing, or whose code fails.
SEXP value_if_any(SEXP symbol, SEXP environment) {
  int failed = 0;
  SEXP value = R_tryEvalSilent(symbol, environment, &failed);
  return failed != 0 ? nullptr : value;
}

bool has_parts(SEXP object) {
  return Rf_isVectorAtomic(object) == FALSE || Rf_isObject(object) != FALSE;
}

bool is_text_key(SEXP key) { return TYPEOF(key) == STRSXP && Rf_isObject(key) == FALSE; }

// The positions that a subscript may pick in a list, or nothing if that is not plain.
std::optional<std::vector<Index>> picked_positions(SEXP list, SEXP key, bool partial) {
  const bool numeric = TYPEOF(key) == INTSXP || TYPEOF(key) == REALSXP;
  if ((!numeric && TYPEOF(key) != STRSXP) || Rf_isObject(key) != FALSE || Rf_isArray(key) != FALSE)
    return std::nullopt;
  std::vector<Index> picked;
  if (numeric) {
    const Index count = Rf_xlength(list);
    if (Rf_xlength(key) > count) return std::nullopt;
    std::set<Index> left_out;
    for (const double number : Rcpp::NumericVector(key)) {
      if (!(std::abs(number) <= static_cast<double>(count))) return std::nullopt;
      if (number >= 1) picked.push_back(static_cast<Index>(number) - 1);
      if (number <= -1) left_out.insert(static_cast<Index>(-number) - 1);
    }
    for (Index i = 0; i < count && !left_out.empty(); ++i) {
      if (left_out.count(i) == 0) picked.push_back(i);
    }
    return picked;
  }
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  if (names == R_NilValue) return picked;
  const Rcpp::IntegerVector exact(Rf_match(names, key, 0));
  for (const int position : exact) {
    if (position > 0) picked.push_back(position - 1);
  }
  if (partial && picked.empty()) {
    const std::string_view start = CHAR(STRING_ELT(key, 0));
    for (Index i = 0; i < Rf_xlength(names); ++i) {
      const std::string_view name = CHAR(STRING_ELT(names, i));
      if (name.substr(0, start.size()) == start) picked.push_back(i);
    }
  }
  return picked;
}

}  // namespace

bool is_package_code(SEXP environment) {
  if (environment == R_GlobalEnv) return false;
  return environment == R_BaseEnv || environment == R_EmptyEnv ||
         R_IsNamespaceEnv(environment) != FALSE;
}

bool Liveness::Values::add(const Values& more) {
  const std::size_t before = objects.size() + split.size() + lambdas.size();
  objects.insert(more.objects.begin(), more.objects.end());
  split.insert(more.split.begin(), more.split.end());
  lambdas.insert(more.lambdas.begin(), more.lambdas.end());
  const bool widens = more.other > other;
  if (widens) other = more.other;
  return widens || objects.size() + split.size() + lambdas.size() > before;
}

bool Liveness::Values::only_objects() const {
  return other == Other::None && split.empty() && lambdas.empty();
}

bool Liveness::Values::empty() const { return only_objects() && objects.empty(); }

Liveness::Liveness(SEXP root) {
  escape(root);
  while (changed_) {
    changed_ = false;
    // Reading a function can add others.
    std::size_t next = 0;
    while (next < scopes_.size()) {
      Scope& scope = scopes_[next++];
      if (scope.outer == nullptr) read_function(scope);
    }
    escape_methods();
  }
}

const Liveness::Use* Liveness::use_of(SEXP object) const {
  const auto known = uses_.find(object);
  return known == uses_.end() ? nullptr : &known->second;
}

SEXP Liveness::outer_dots(SEXP closure) const {
  const auto known = scope_index_.find({closure, nullptr});
  return known == scope_index_.end() ? nullptr : known->second->outer_dots;
}

SEXP Liveness::followed(SEXP closure) {
  if (Rf_inherits(closure, "optimlab_objective") == FALSE) return closure;
  SEXP& function = derived_[closure];
  if (function == nullptr) function = hold(call_package("followed_function", {closure}));
  return function;
}

void Liveness::raise(bool& flag) {
  changed_ = changed_ || !flag;
  flag = true;
}

void Liveness::grow(Values& values, const Values& more) { changed_ = values.add(more) || changed_; }

SEXP Liveness::hold(SEXP object) { return held_.emplace_back(object); }

Liveness::Found Liveness::look_up(SEXP from, SEXP symbol, Lookup mode) {
  const auto key = std::make_tuple(from, symbol, mode);
  const auto known = found_.find(key);
  return known != found_.end() ? known->second : found_[key] = search(from, symbol, mode);
}

// A variable of an attached package, or of a namespace's imports, goes to the last frame before it.
Liveness::Found Liveness::search(SEXP from, SEXP symbol, Lookup mode) {
  SEXP home = from;
  bool in_frames = true;
  for (SEXP scope = from; scope != R_EmptyEnv; scope = parent_environment(scope)) {
    in_frames = in_frames && !is_package_code(scope);
    if (in_frames) home = scope;
    if (scope == R_GlobalEnv) in_frames = false;
    if (!is_bound_in(scope, symbol)) {
      if (mode == Lookup::OwnVariable) break;
      // Most names are R's own, and the search path is long.
      if (scope == R_GlobalEnv && is_bound_in(R_BaseEnv, symbol)) return {nullptr, true};
      continue;
    }
    if (scope == R_BaseEnv || scope == R_BaseNamespace || is_always_attached(scope))
      return {nullptr, true};
    if (is_package_code(scope) || is_package_code(home)) break;
    const bool active = R_BindingIsActive(symbol, scope) != FALSE;
    SEXP value = active ? R_ActiveBindingFunction(symbol, scope) : value_if_any(symbol, scope);
    if (value == nullptr || (mode == Lookup::Function && Rf_isFunction(value) == FALSE)) continue;
    // An S4 generic would bring the tables of all its methods.
    if (R_IsPackageEnv(scope) != FALSE && Rf_isS4(value) != FALSE) break;
    if (recorded_.insert({home, symbol}).second)
      variables_.push_back({home, symbol, hold(value), active});
    if (!active) return {value, false};
    escape(value);
    break;
  }
  return {};
}

Liveness::Values Liveness::variable(SEXP from, SEXP symbol, Lookup mode) {
  SEXP value = look_up(from, symbol, mode).value;
  if (value == nullptr) return unknown();
  Values values = just(value);
  if (all_mutated_ || mutated_.count(symbol) > 0) values.other = Other::Anything;
  if (globals_escape_ && is_bound_in(R_GlobalEnv, symbol)) escape(value);
  return values;
}

Liveness::Scope& Liveness::scope_of(SEXP closure) {
  uses_[closure];
  closure = followed(closure);
  Scope*& scope = scope_index_[{closure, nullptr}];
  if (scope == nullptr) {
    uses_[closure];
    scope = &scopes_.emplace_back();
    scope->environment = closure_environment(closure);
    scope->formals = closure_formals(closure);
    scope->body = closure_body(closure);
    changed_ = true;
    // The methods of a function with a class, such as ecdf()'s, read its environment.
    if (Rf_isObject(closure) != FALSE) escape_frame(scope->environment);
  }
  return *scope;
}

Liveness::Scope& Liveness::inner_scope(SEXP code, Scope& outer) {
  Scope*& scope = scope_index_[{code, &outer}];
  if (scope == nullptr) {
    scope = &scopes_.emplace_back();
    scope->environment = outer.environment;
    scope->outer = &outer;
  }
  return *scope;
}

// Gives what a function that is not understood may return.
Liveness::Values Liveness::escape(const Values& values) {
  for (SEXP object : values.objects) escape(object);
  for (SEXP frame : values.split) escape(frame);
  for (Scope* lambda : values.lambdas) raise(lambda->escaped);
  return unknown();
}

void Liveness::escape(SEXP object) {
  Use& use = uses_[object];
  if (use.whole) return;
  use.whole = true;
  if (!has_parts(object)) return;
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index k = 0; k < Rf_xlength(classes); ++k) classes_.insert(CHAR(STRING_ELT(classes, k)));
  use.original = use.original || depth_ > 2 * kDeepestNesting || Rf_isS4(object) != FALSE;
  if (use.original) return;
  ++depth_;
  if (TYPEOF(object) == CLOSXP && !is_package_code(closure_environment(object))) {
    raise(scope_of(object).escaped);
  } else if (TYPEOF(object) == VECSXP) {
    for (Index i = 0; i < Rf_xlength(object); ++i) {
      if (has_parts(VECTOR_ELT(object, i))) escape(VECTOR_ELT(object, i));
    }
    escape(Rf_getAttrib(object, Rf_install("terms")));
  } else if (TYPEOF(object) == ENVSXP) {
    // An object of R6, say, may own a connection that ends with it.
    use.original = Rf_isObject(object) != FALSE || !is_private_frame(object);
    if (!use.original) escape_frame(object);
  } else if (TYPEOF(object) == LANGSXP) {
    SEXP from = Rf_getAttrib(object, Rf_install(".Environment"));
    if (TYPEOF(from) == ENVSXP) {
      const FreeNames names(R_NilValue, object);
      for (SEXP symbol : names.variables) escape(variable(from, symbol, Lookup::Variable));
      for (SEXP symbol : names.functions) escape(variable(from, symbol, Lookup::Function));
    }
  }
  --depth_;
}

void Liveness::escape_frame(SEXP environment) {
  if (!is_private_frame(environment) || !frames_.insert(environment).second) return;
  const RObject all = Rf_ScalarLogical(TRUE);
  const RObject listing = Rf_lang3(Rf_install("ls"), environment, all);
  SET_TAG(CDDR(listing), Rf_install("all.names"));
  const RObject names = evaluate_in_r(listing, R_BaseEnv);
  for (Index i = 0; i < Rf_xlength(names); ++i) {
    SEXP symbol = Rf_installTrChar(STRING_ELT(names, i));
    if (symbol != R_DotsSymbol) escape(variable(environment, symbol, Lookup::OwnVariable));
  }
}

// The user's own S3 methods, for the generics that are called and the classes that escape.
void Liveness::escape_methods() {
  const auto classes = classes_;
  for (const std::string& name : classes) {
    for (const auto& [from, generic] : calls_) {
      SEXP method = Rf_install((symbol_name(generic) + ("." + name)).c_str());
      escape(variable(from, method, Lookup::Function));
    }
  }
  changed_ = changed_ || classes_.size() > classes.size();
}

bool Liveness::has_own_methods(SEXP class_name, bool of_list) {
  const std::string name = CHAR(class_name);
  if (is_one_of(name, {"data.frame", "tbl", "tbl_df", "spec_tbl_df", "grouped_df", "data.table"}))
    return false;
  const auto known = own_methods_.find({class_name, of_list});
  if (known != own_methods_.end()) return known->second;
  SEXP registered = evaluate_in_r(Rf_install(".__S3MethodsTable__."), R_BaseEnv);
  bool found = false;
  std::vector<const char*> generics = {"$", "[[", "$<-", "with"};
  if (of_list) generics.insert(generics.end(), {"[", "as.list", "dim", "length", "names"});
  for (const char* generic : generics) {
    SEXP method = Rf_install((generic + ("." + name)).c_str());
    found = found || is_bound_in(registered, method) || is_bound_in(R_BaseEnv, method);
    for (const Scope& scope : scopes_)
      found = found || look_up(scope.environment, method, Lookup::Function).value != nullptr;
  }
  return own_methods_[{class_name, of_list}] = found;
}

// Whether R's own `$` and `[[` apply to it.
bool Liveness::is_container(SEXP object) {
  const bool list = TYPEOF(object) == VECSXP && Rf_isArray(object) == FALSE;
  if (!list && (TYPEOF(object) != ENVSXP || !is_private_frame(object))) return false;
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index k = 0; k < Rf_xlength(classes); ++k) {
    if (has_own_methods(STRING_ELT(classes, k), list)) return false;
  }
  return Rf_isS4(object) == FALSE;
}

// The members `from[[keys]]`.
Liveness::Values Liveness::select(const Values& from, const Values& keys, bool partial) {
  escape(keys);
  Values members = {from.split, {}, {}, from.other};
  for (Scope* lambda : from.lambdas) raise(lambda->escaped);
  for (SEXP object : from.objects) {
    if (!is_container(object)) {
      if (Rf_inherits(object, "optimlab_objective") != FALSE) uses_[object].original = true;
      members.add(is_text_key(object) ? just(object) : unknown());
      escape(object);
    } else if (TYPEOF(object) == VECSXP) {
      members.add(select_from_list(object, keys, partial));
    } else if (keys.only_objects() &&
               std::all_of(keys.objects.begin(), keys.objects.end(), is_text_key)) {
      uses_[object];
      for (SEXP key : keys.objects) {
        for (Index i = 0; i < Rf_xlength(key); ++i) {
          SEXP symbol = name_as_symbol(STRING_ELT(key, i));
          if (symbol != nullptr) members.add(variable(object, symbol, Lookup::OwnVariable));
        }
      }
    } else {
      members.add(escape(just(object)));
    }
  }
  return members;
}

Liveness::Values Liveness::select_from_list(SEXP list, const Values& keys, bool partial) {
  Use& use = uses_[list];
  Values members;
  bool any_member = !keys.only_objects();
  for (SEXP key : keys.objects) {
    const auto picked = picked_positions(list, key, partial);
    any_member = any_member || !picked;
    if (any_member) break;
    if (TYPEOF(key) != STRSXP) raise(use.positions);
    for (const Index position : *picked) {
      use.members.insert(position);
      members.add(select_member(list, position));
    }
    // Several keys may be a path into a nested list.
    if (picked->empty() || Rf_xlength(key) > 1) members.add(escape(members));
  }
  if (any_member) {
    use.every_member = true;
    for (Index i = 0; i < Rf_xlength(list); ++i)
      members.add(has_parts(VECTOR_ELT(list, i)) ? select_member(list, i) : unknown());
  }
  if (use.reshaped || all_mutated_) members.other = Other::Anything;
  if (use.reshaped && use.positions) escape(list);
  return members;
}

Liveness::Values Liveness::select_member(SEXP list, Index position) {
  const Values member = just(VECTOR_ELT(list, position));
  return Rf_inherits(list, "data.frame") != FALSE ? escape(member) : member;
}

// The code asks for a size or the like, which `aspect` has to preserve unless it is null.
void Liveness::inspect(const Values& values, bool Use::*aspect) {
  escape(Values{{}, {}, values.lambdas, Other::None});
  for (const auto* objects : {&values.objects, &values.split}) {
    for (SEXP object : *objects) {
      Use& use = uses_[object];
      if (aspect != nullptr) raise(use.*aspect);
      const bool sized = TYPEOF(object) == VECSXP || aspect == nullptr || aspect == &Use::reshaped;
      if (!sized || !is_container(object)) escape(object);
    }
  }
}

}  // namespace optimlab
