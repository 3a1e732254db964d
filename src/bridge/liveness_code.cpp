#include <algorithm>
#include <utility>

#include "bridge/free_names.h"
#include "bridge/liveness.h"

namespace optimlab {

namespace {

bool takes_dots(SEXP formals) {
  for (; formals != R_NilValue; formals = CDR(formals)) {
    if (TAG(formals) == R_DotsSymbol) return true;
  }
  return false;
}

bool is_call_of(SEXP code, std::initializer_list<std::string_view> names) {
  return TYPEOF(code) == LANGSXP && TYPEOF(CAR(code)) == SYMSXP &&
         is_one_of(symbol_name(CAR(code)), names);
}

// The formal that a name goes to, exactly or as an abbreviation, or null.
SEXP formal_named(SEXP formals, SEXP tag, bool exact) {
  const std::string_view name = symbol_name(tag);
  for (; formals != R_NilValue && (exact || TAG(formals) != R_DotsSymbol); formals = CDR(formals)) {
    const std::string_view formal = symbol_name(TAG(formals));
    if ((exact ? formal : formal.substr(0, name.size())) == name) return TAG(formals);
  }
  return nullptr;
}

}  // namespace

void Liveness::read_function(Scope& scope) {
  scope.assigned.clear();
  for (SEXP formal = scope.formals; formal != R_NilValue; formal = CDR(formal))
    scope.assigned.push_back(TAG(formal));
  for (SEXP formal = scope.formals; formal != R_NilValue; formal = CDR(formal)) {
    Values given = CAR(formal) == R_MissingArg ? Values() : read_apart(CAR(formal), scope);
    if (scope.escaped) given.other = Other::Anything;
    grow(TAG(formal) == R_DotsSymbol ? scope.dots[R_DotsSymbol] : scope.locals[TAG(formal)], given);
  }
  const Values result = read(scope.body, scope);
  if (scope.escaped) {
    scope.result.add(result);
    escape(scope.result);
  } else {
    grow(scope.result, result);
  }
}

Liveness::Values Liveness::read(SEXP code, Scope& scope) {
  if (code == R_MissingArg) return unknown(Other::Number);
  if (TYPEOF(code) == SYMSXP) return read_name(code, scope);
  if (TYPEOF(code) != LANGSXP) {
    read_text(code, scope);
    uses_[code];
    return just(code);
  }
  const auto take_last_link = [&] {
    last_link_ = nullptr;
    return std::exchange(last_link_values_, Values());
  };
  if (code == last_link_) return take_last_link();
  std::vector<SEXP> chain = operator_chain(code);
  if (chain.empty()) chain = {code};
  ++depth_;
  for (auto link = chain.rbegin(); link != chain.rend(); ++link) {
    Values values = depth_ > kDeepestNesting ? read_opaque(*link, scope) : read_call(*link, scope);
    last_link_ = *link;
    last_link_values_ = std::move(values);
  }
  --depth_;
  return take_last_link();
}

// Code that may not run, so that what it assigns is not certain afterwards.
Liveness::Values Liveness::read_apart(SEXP code, Scope& scope) {
  const std::size_t before = scope.assigned.size();
  Values values = read(code, scope);
  scope.assigned.resize(before);
  return values;
}

// Code that may be rewritten before it runs, so that only its names tell anything.
Liveness::Values Liveness::read_opaque(SEXP code, Scope& scope) {
  const FreeNames names(R_NilValue, code);
  if (names.dynamic) make_dynamic(scope);
  if (names.dots) escape(read_name(R_DotsSymbol, scope));
  for (SEXP symbol : names.variables) escape(read_name(symbol, scope));
  for (SEXP symbol : names.functions) {
    escape(read_name(symbol, scope, Lookup::Function));
    calls_.insert({scope.environment, symbol});
    if (is_one_of(symbol_name(symbol), {"<-", "=", "<<-", "for"})) raise(all_mutated_);
  }
  for (SEXP symbol : names.texts) escape(read_name(symbol, scope, Lookup::Function));
  return unknown();
}

Liveness::Values Liveness::read_name(SEXP symbol, Scope& scope, Lookup mode) {
  Values values;
  if (is_part_of_dots(symbol_name(symbol))) {
    for (const auto& [tag, dots] : dots_of(scope).dots) values.add(escape(dots));
    return unknown();
  }
  bool certain = false;
  for (Scope* level = &scope; level != nullptr && !certain; level = level->outer) {
    const auto local = level->locals.find(symbol);
    if (local != level->locals.end()) values.add(local->second);
    certain = std::count(level->assigned.begin(), level->assigned.end(), symbol) > 0;
    if (level->mask && !certain) certain = read_mask(symbol, *level->mask, values);
    // R passes over a variable that is no function when it looks for one.
    if (mode == Lookup::Function) {
      certain = certain && values.other == Other::None &&
                std::all_of(values.objects.begin(), values.objects.end(), Rf_isFunction);
    }
  }
  if (!certain) values.add(variable(scope.environment, symbol, mode));
  if (all_mutated_ || mutated_.count(symbol) > 0) values.other = Other::Anything;
  if (mode == Lookup::Variable && values.objects.size() == 1)
    read_text(*values.objects.begin(), scope);
  return values;
}

// Adds the member of that name, and tells whether the data of with() are sure to have one.
bool Liveness::read_mask(SEXP symbol, const Values& mask, Values& values) {
  bool certain = mask.only_objects();
  if (!certain) values.other = Other::Anything;
  for (SEXP data : mask.objects) {
    if (TYPEOF(data) == ENVSXP) {
      values.add(variable(data, symbol, Lookup::Variable));
      continue;
    }
    SEXP names = Rf_getAttrib(data, R_NamesSymbol);
    Index at = 0;
    while (at < Rf_xlength(names) && name_as_symbol(STRING_ELT(names, at)) != symbol) ++at;
    const bool found = TYPEOF(data) == VECSXP && at < Rf_xlength(names);
    if (found) {
      uses_[data].members.insert(at);
      values.add(select_member(data, at));
    }
    if (uses_[data].reshaped) values.other = Other::Anything;
    certain = certain && found && !uses_[data].reshaped;
  }
  return certain;
}

// A string may name a function, as in do.call(). Dynamic code may also evaluate it, or a call.
void Liveness::read_text(SEXP object, Scope& scope) {
  if (scope.dynamic && TYPEOF(object) == LANGSXP && in_progress_.insert(object).second) {
    read_opaque(object, scope);
    in_progress_.erase(object);
  }
  if (TYPEOF(object) != STRSXP || Rf_xlength(object) != 1) return;
  SEXP symbol = name_as_symbol(STRING_ELT(object, 0));
  if (symbol == nullptr || is_part_of_dots(symbol_name(symbol))) return;
  if (scope.dynamic) {
    escape(variable(scope.environment, symbol, Lookup::Variable));
    return;
  }
  Values functions = variable(scope.environment, symbol, Lookup::Function);
  for (Scope* level = &scope; level != nullptr; level = level->outer) {
    const auto local = level->locals.find(symbol);
    if (local != level->locals.end()) functions.add({{}, {}, local->second.lambdas, Other::None});
  }
  escape(functions);
}

// The scope whose `dots` are what `...` means here. Under the name `...` are those not known.
Liveness::Scope& Liveness::dots_of(Scope& scope) {
  if (takes_dots(scope.formals) || scope.outer_dots != nullptr) return scope;
  if (scope.outer != nullptr) return dots_of(*scope.outer);
  const RObject all = Rf_lang2(Rf_findFun(Rf_install("list"), R_BaseEnv), R_DotsSymbol);
  int failed = 0;
  SEXP dots = R_tryEvalSilent(all, scope.environment, &failed);
  scope.outer_dots = failed != 0 ? R_NilValue : hold(dots);
  SEXP names = Rf_getAttrib(scope.outer_dots, R_NamesSymbol);
  for (Index i = 0; i < Rf_xlength(scope.outer_dots); ++i) {
    SEXP tag = names == R_NilValue ? nullptr : name_as_symbol(STRING_ELT(names, i));
    scope.dots[tag == nullptr ? R_NilValue : tag].add(just(VECTOR_ELT(scope.outer_dots, i)));
  }
  return scope;
}

// Any variable of the enclosing functions may be meant, and any global one that other code names.
void Liveness::make_dynamic(Scope& scope) {
  for (Scope* level = &scope; level != nullptr; level = level->outer) {
    raise(level->dynamic);
    for (auto& [symbol, values] : level->locals) grow(values, escape(Values(values)));
    for (const auto& [tag, values] : level->dots) escape(values);
    if (level->mask) escape(*level->mask);
  }
  SEXP frame = scope.environment;
  for (; frame != R_GlobalEnv && !is_package_code(frame); frame = parent_environment(frame))
    escape_frame(frame);
  if (frame == R_GlobalEnv) raise(globals_escape_);
}

Liveness::Values Liveness::read_call(SEXP call, Scope& scope) {
  SEXP head = CAR(call);
  Values function;
  bool in_r = false;
  if (is_call_of(head, {"::", ":::"}) && TYPEOF(CADDR(head)) == SYMSXP) {
    function = unknown();
    in_r = CADR(head) == Rf_install("base") || CADR(head) == Rf_install("stats");
    head = CADDR(head);
  } else if (TYPEOF(head) == SYMSXP) {
    function = read_name(head, scope, Lookup::Function);
    calls_.insert({scope.environment, head});
    in_r = look_up(scope.environment, head, Lookup::Function).in_r && function.lambdas.empty() &&
           std::none_of(function.objects.begin(), function.objects.end(), Rf_isFunction);
  } else {
    function = read_apart(head, scope);
  }
  const std::string_view name = TYPEOF(head) == SYMSXP ? symbol_name(head) : "";
  // A pipe moves the arguments of the call on its right.
  if (name.size() > 2 && name[0] == '%' && name.find_first_of(">$") != std::string_view::npos)
    return read_opaque(call, scope);
  if (in_r) {
    Reading values = read_syntax(name, call, scope);
    if (!values) values = read_builtin(name, call, scope);
    return values ? *values : escape_arguments(CDR(call), scope);
  }
  std::vector<std::pair<SEXP, Values>> arguments;
  for (SEXP rest = CDR(call); rest != R_NilValue; rest = CDR(rest)) {
    if (CAR(rest) != R_DotsSymbol) {
      arguments.emplace_back(TAG(rest), read_apart(CAR(rest), scope));
      continue;
    }
    for (const auto& [tag, values] : dots_of(scope).dots) {
      if (!values.empty()) arguments.emplace_back(tag == R_NilValue ? R_DotsSymbol : tag, values);
    }
  }
  return apply(function, arguments, scope);
}

Liveness::Values Liveness::escape_arguments(SEXP arguments, Scope& scope) {
  for (; arguments != R_NilValue; arguments = CDR(arguments))
    escape(read_apart(CAR(arguments), scope));
  return unknown();
}

Liveness::Values Liveness::read_assignment(SEXP call, bool local, Scope& scope) {
  Values value = read(CADDR(call), scope);
  SEXP target = CADR(call);
  if (TYPEOF(target) == STRSXP) target = name_as_symbol(STRING_ELT(target, 0));
  if (target == nullptr) return value;
  if (local && TYPEOF(target) == SYMSXP) {
    grow(scope.locals[target], value);
    scope.assigned.push_back(target);
    return value;
  }
  escape(value);
  if (is_call_of(target, {"$"}) && TYPEOF(CADR(target)) == SYMSXP &&
      TYPEOF(CADDR(target)) == SYMSXP) {
    const Values owners = read_name(CADR(target), scope);
    inspect(owners, &Use::reshaped);
    escape(Values{{}, owners.split, {}, Other::None});
    changed_ = mutated_.insert(CADDR(target)).second || changed_;
  } else if (TYPEOF(target) == LANGSXP) {
    SEXP owner = CADR(target);
    escape_arguments(CDDR(target), scope);
    const Values owners = read_apart(owner, scope);
    escape(owners);
    // An environment changes in place, under any name.
    const auto is_frame = [](SEXP object) { return TYPEOF(object) == ENVSXP; };
    if (std::any_of(owners.objects.begin(), owners.objects.end(), is_frame)) raise(all_mutated_);
  }
  for (; TYPEOF(target) == LANGSXP; target = CADR(target)) {
    if (TYPEOF(CAR(target)) != SYMSXP) continue;
    SEXP setter = Rf_install((std::string(symbol_name(CAR(target))) + "<-").c_str());
    escape(read_name(setter, scope, Lookup::Function));
    calls_.insert({scope.environment, setter});
  }
  if (local) {
    grow(scope.locals[target], unknown());
  } else {
    changed_ = mutated_.insert(target).second || changed_;
  }
  return value;
}

Liveness::Values Liveness::apply(const Values& function,
                                 const std::vector<std::pair<SEXP, Values>>& arguments,
                                 Scope& caller) {
  std::vector<Scope*> callees(function.lambdas.begin(), function.lambdas.end());
  bool opaque = function.other != Other::None;
  for (SEXP object : function.objects) {
    if (TYPEOF(object) == CLOSXP && Rf_isS4(object) == FALSE &&
        !is_package_code(closure_environment(object))) {
      callees.push_back(&scope_of(object));
    } else if (Rf_isFunction(object) != FALSE || TYPEOF(object) == STRSXP) {
      opaque = true;
      escape(object);
    }
  }
  Values result;
  for (Scope* callee : callees) {
    bind(*callee, arguments);
    if (callee->peeks) make_dynamic(caller);
    opaque = opaque || callee->escaped;
    if (!callee->escaped) result.add(callee->result);
  }
  if (opaque) result.other = Other::Anything;
  const bool leaves = function.other != Other::None ||
                      callees.size() < function.objects.size() + function.lambdas.size();
  if (leaves) {
    for (const auto& [tag, values] : arguments) escape(values);
  }
  return result;
}

// Matches arguments as R does. One that is named `...` stands for any number of
// unnamed ones, which may fill any of the places that are left.
void Liveness::bind(Scope& callee, const std::vector<std::pair<SEXP, Values>>& arguments) {
  std::vector<SEXP> formals(arguments.size(), nullptr);
  const auto is_open = [&](SEXP formal) {
    return std::count(formals.begin(), formals.end(), formal) == 0;
  };
  bool uncertain = false;
  for (const bool exact : {true, false}) {
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      SEXP tag = arguments[k].first;
      if (tag == R_NilValue || tag == R_DotsSymbol || formals[k] != nullptr) continue;
      formals[k] = formal_named(callee.formals, tag, exact);
      uncertain = uncertain || (!exact && formals[k] != nullptr);
    }
  }
  SEXP next = callee.formals;
  bool after_dots = false;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    after_dots = after_dots || arguments[k].first == R_DotsSymbol;
    if (arguments[k].first != R_NilValue) continue;
    uncertain = uncertain || after_dots;
    while (next != R_NilValue && !is_open(TAG(next))) next = CDR(next);
    if (next != R_NilValue && TAG(next) != R_DotsSymbol) formals[k] = TAG(next);
  }
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const auto& [tag, values] = arguments[k];
    if (uncertain) escape(values);
    grow(formals[k] != nullptr ? callee.locals[formals[k]] : callee.dots[tag], values);
  }
  for (SEXP formal = callee.formals; formal != R_NilValue; formal = CDR(formal)) {
    if (uncertain) grow(callee.locals[TAG(formal)], unknown());
    for (const auto& [tag, values] : arguments) {
      if (tag == R_DotsSymbol && is_open(TAG(formal))) grow(callee.locals[TAG(formal)], values);
    }
  }
}

}  // namespace optimlab
