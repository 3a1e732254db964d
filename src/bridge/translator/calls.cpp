// The half of Translator that applies functions to arguments.
#include <algorithm>
#include <utility>

#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/classes.h"
#include "bridge/translator/entries.h"
#include "bridge/translator/fingerprint.h"
#include "bridge/translator/join.h"
#include "bridge/translator/probabilities.h"

namespace optimlab::translator {

namespace {

bool holds_closure(const Value& value) {
  return value && (value->kind == Kind::Closure ||
                   std::any_of(value->items.begin(), value->items.end(),
                               [](const Argument& item) { return holds_closure(item.value); }));
}

bool can_fold(const Operation& operation, const Arguments& arguments) {
  if (operation.style == Style::Handled || operation.function() == R_NilValue ||
      !is_harmless(operation, arguments))
    return false;
  return std::all_of(arguments.begin(), arguments.end(), [&](const Argument& argument) {
    const Value& value = argument.value;
    // A constant can have a class that its R object does not show.
    if (value && (value->shape.genre == Genre::Unknown || value->shape.genre == Genre::Dense))
      return false;
    return !value || value->inert ||
           (value->is_constant() &&
            (is_data(value->outline()) ||
             (operation.style == Style::Measure && is_table(value->outline()))));
  });
}

// Whether a function defined within the objective has a name that passes `test`.
template <class Test>
bool has_local_function(const Frame& frame, const Test& test) {
  for (const Frame* scope = &frame; scope != nullptr; scope = scope->parent) {
    for (const Argument& variable : scope->variables) {
      const Kind kind = variable.value->kind;
      const bool callable =
          is_function(variable.value) || kind == Kind::Unsettled || kind == Kind::Default;
      if (callable && test(std::string(symbol_name(variable.name)))) return true;
    }
  }
  return false;
}

// Of the environment too, if there is one. R can jump out of this.
SEXP evaluate_on_operands(SEXP function, const SEXP* names, const Origin& origin, SEXP scope) {
  SEXP call = PROTECT(Rf_lcons(function, R_NilValue));
  SEXP tail = call;
  for (std::size_t k = 0; k < origin.operands.size(); ++k) {
    tail = SETCDR(tail, Rf_cons(origin.operand(k), R_NilValue));
    if (names != nullptr) SET_TAG(tail, names[k]);
  }
  if (!origin.environment.isNULL()) SETCDR(tail, Rf_cons(origin.environment, R_NilValue));
  SEXP value = Rf_eval(call, scope);
  UNPROTECT(1);
  return value;
}

Origin::Fetch package_call(const char* function) {
  return [callee = package_function(function)](const Origin& origin) {
    return evaluate_on_operands(callee, nullptr, origin, R_BaseEnv);
  };
}

}  // namespace

Value Translator::apply(const Value& function, Arguments arguments, Frame& frame) {
  spend(1);
  if (function->kind == Kind::Closure || function->kind == Kind::Deferred)
    return apply_closure(function, arguments, frame);
  if (!function->is_constant() || Rf_isFunction(function->outline()) == FALSE) {
    refuse("it calls something that is not a function");
  }
  const Operation* operation = operation_for(function->outline(), R_NilValue);
  if (operation != nullptr && operation->style != Style::Syntax) {
    return apply_or_leave(*operation, std::move(arguments), frame);
  }
  if (TYPEOF(function->outline()) != CLOSXP) refuse("it is not one of the operations that compile");
  return apply_closure(function, arguments, frame);
}

Value Translator::apply(const Operation& operation, Arguments arguments, Frame& frame) {
  if (operation.generic && !frame.is_rewrite) check_no_methods(operation, frame);
  Arguments fixed = arguments;
  for (Argument& argument : fixed) {
    check_class(argument.value, frame);
    argument.value = closed_formula(*this, settled(argument.value));
  }
  if (can_fold(operation, fixed)) return fold(operation.function(), fixed);
  if (operation.handler != nullptr)
    return operation.handler(*this, {operation, R_NilValue, frame, std::move(arguments)});
  // Some of R's functions, such as append() and isTRUE(), are written in R code that compiles.
  const char* reason = "it compiles only on plain values that do not depend on the point";
  if (TYPEOF(operation.function()) != CLOSXP) refuse(reason);
  return inline_function(make_constant(operation.function()), arguments, reason);
}

Value Translator::apply_or_leave(const Operation& operation, Arguments arguments, Frame& frame) {
  if (marks_probabilities && is_distribution(operation))
    return apply_marked(*this, operation, arguments, frame);
  if (!may_leave(operation, arguments)) return apply(operation, std::move(arguments), frame);
  const std::pair key(blamed_, &operation);
  const auto known = call_plans_.refused.find(key);
  if (known != call_plans_.refused.end() || holds_deferred(arguments)) {
    if (operation.generic) check_no_methods(operation, frame);
    if (Value result = leave_to_r(*this, operation, arguments, frame)) return result;
    if (known != call_plans_.refused.end()) throw Refusal(known->second);
  }
  try {
    return apply(operation, std::move(arguments), frame);
  } catch (const Refusal& refusal) {
    call_plans_.wanted = true;
    if (!call_plans_.allowed) throw;
    // Afresh, since the attempt may have left checks and branches behind.
    call_plans_.refused.emplace(key, refusal);
    throw LoopPlans::Retry{};
  }
}

void Translator::check_no_methods(const Operation& operation, Frame& frame) {
  const std::string prefix = std::string(operation.name) + ".";
  bool replaced = has_local_function(
      frame, [&](const std::string& name) { return name.rfind(prefix, 0) == 0; });
  const std::pair key(Rf_install(operation.name), frame.environment);
  if (!replaced && without_methods_.count(key) == 0) {
    const RObject name = Rf_mkString(operation.name);
    replaced = asks("has_numeric_method", name, frame.environment);
  }
  if (replaced) refuse("it has a method of your own for plain numbers");
  without_methods_.insert(key);
}

void Translator::check_class(const Value& value, Frame& frame) {
  if (!value) return;
  SEXP object = value->is_constant() ? value->outline() : SEXP{value->shape.model};
  if (Rf_isObject(object) == FALSE || Rf_isS4(object) != FALSE) return;
  met_classed_numbers = met_classed_numbers || value->is_numeric();
  Frame* user = &frame;
  while (user->caller != nullptr) user = user->caller;
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index i = 0; i < Rf_xlength(classes); ++i) {
    const std::string suffix = std::string(".") + CHAR(STRING_ELT(classes, i));
    bool replaced = has_local_function(*user, [&](const std::string& name) {
      return name.size() > suffix.size() && name.rfind(suffix) == name.size() - suffix.size();
    });
    const std::pair key(Rf_install(suffix.c_str()), user->environment);
    if (!replaced && without_methods_.count(key) == 0) {
      const RObject ending = Rf_mkString(suffix.c_str());
      replaced = asks("has_class_method", ending, user->environment);
    }
    if (replaced) refuse("the class <" + suffix.substr(1) + "> has a method that is not R's own");
    without_methods_.insert(key);
  }
}

Value Translator::fold(SEXP function, const Arguments& arguments) {
  std::vector<SEXP> names;
  std::vector<Value> operands;
  std::uint64_t key = address_hash(function);
  for (const auto& [name, value] : arguments) {
    if (value && !value->inert &&
        !(value->is_constant() && (is_data(value->outline()) || is_table(value->outline())))) {
      refuse("an argument depends on x, or is not a plain value");
    }
    // It may read variables that no guard covers.
    if (value && value->inert) captures_.stop_recording();
    names.push_back(name);
    operands.push_back(value);
    key = chained(key, address_hash(name));
  }
  static SEXP call_symbol = Rf_install("call");
  Rf_defineVar(call_symbol, blamed_, report_);
  static SEXP sealed = kept_for_good(call_package("sealed_frame", {}));
  Origin::Fetch fetch = [callee = RObject(function), names = std::move(names)](const Origin& from) {
    return evaluate_on_operands(callee, names.data(), from, sealed);
  };
  // A closure may do more than its operands show, so a replay calls it again even on fixed ones.
  const bool is_closure = TYPEOF(function) == CLOSXP;
  if (is_closure) captures_.depend_on_settings();
  const Value result = is_closure ? captures_.derive({std::move(fetch), blamed_}, operands, key)
                                  : captures_.compute({std::move(fetch), blamed_}, operands, key);
  builder_.limiter().tick(result->length);
  captures_.hold(result->object.origin() ? result->length : 0);
  return result->is_numeric() || is_data(result->outline()) ? result : make_inert(result->object);
}

bool Translator::asks(const char* function, SEXP text, SEXP environment) {
  const Value answer =
      captures_.ask({package_call(function), R_NilValue, environment, {holding(text)}});
  return Rf_asLogical(answer->object) != FALSE;
}

// What a function of the package gives for one of the user's.
Value Translator::call_on(const char* function, const Value& closure) {
  if (!closure->object.origin()) captures_.stop_recording();
  return captures_.derive({package_call(function)}, {closure});
}

Value Translator::apply_closure(const Value& function, const Arguments& arguments, Frame& frame) {
  if (function->kind == Kind::Deferred || is_interpolant(function))
    return interpolate_in_r(*this, function, arguments, frame);
  if (const Value wrapper = as_vectorized(*this, function))
    return apply_vectorized(*this, wrapper, arguments, frame);
  if (function->kind == Kind::Closure) {
    Frame callee;
    callee.parent = function->home;
    callee.environment = function->home->environment;
    callee.is_rewrite = function->home->is_rewrite;
    callee.caller = function->home->caller;
    return inline_closure(CAR(function->object), CADR(function->object), callee, arguments);
  }
  if (Rf_isS4(function->outline()) != FALSE) return apply_generic(function, arguments, frame);
  const Value result =
      inline_function(function, arguments, "it is not one of the operations that compile");
  return marks_probabilities ? marked_if_density(*this, function, arguments, result) : result;
}

// Attaching the Matrix package puts S4 generics in front of t(), mean() and many more.
const Operation* Translator::operation_behind(const Value& function, SEXP name) {
  if (Rf_isS4(function->outline()) == FALSE) return operation_for(function->object, name);
  SEXP behind = call_on("behind_generic", function)->outline();
  return TYPEOF(behind) == SYMSXP ? operation_named(behind) : operation_for(behind, name);
}

Value Translator::apply_generic(const Value& generic, const Arguments& arguments, Frame& frame) {
  const Operation* operation = operation_behind(generic, R_NilValue);
  if (operation == nullptr || operation->style == Style::Syntax)
    refuse("it is an S4 generic or a traced function");
  const bool sparse = std::any_of(arguments.begin(), arguments.end(), [](const Argument& argument) {
    return argument.value && is_sparse(argument.value->outline());
  });
  if (sparse && can_fold(*operation, arguments)) return fold(generic->outline(), arguments);
  return apply_or_leave(*operation, arguments, frame);
}

Value Translator::inline_function(const Value& function, const Arguments& arguments,
                                  const char* reason) {
  SEXP closure = function->outline();
  if (Rf_inherits(closure, "optimlab_objective") != FALSE)
    return inline_function(call_on("followed_function", function), arguments, reason);
  Frame callee;
  callee.environment = closure_environment(closure);
  try {
    return inline_closure(closure_formals(closure), closure_body(closure), callee, arguments);
  } catch (const Refusal&) {
    // The insides of a package's function would mean nothing to the user.
    if (blamed_ == R_NilValue || R_IsNamespaceEnv(callee.environment) == FALSE) throw;
    refuse(reason);
  }
}

// Arguments are translated before the call. For pure code that equals R's lazy evaluation as
// long as none outlives the call, which is why a function may not return a function.
Value Translator::inline_closure(SEXP formals, SEXP body, Frame& callee,
                                 const Arguments& arguments) {
  std::vector<SEXP> names;
  for (SEXP formal = formals; formal != R_NilValue; formal = CDR(formal))
    names.push_back(TAG(formal));
  const std::optional<Matched> matched = match_arguments(names, arguments);
  if (!matched) refuse("its arguments do not match the function's");
  callee.formals = formals;
  std::size_t position = 0;
  for (SEXP formal = formals; formal != R_NilValue; formal = CDR(formal)) {
    Value value = (*matched)[position++];
    const bool is_code = TYPEOF(CAR(formal)) == LANGSXP || TYPEOF(CAR(formal)) == SYMSXP;
    if (!value) {
      value = is_code ? make_code(Kind::Default, CAR(formal), nullptr) : make_constant(CAR(formal));
      callee.omitted.set(TAG(formal), value);
    }
    callee.variables.set(TAG(formal), value);
  }
  return run_frame(body, callee);
}

Value Translator::run_frame(SEXP body, Frame& frame) {
  frame.body = body;
  frame.entry_block = builder_.current();
  const std::size_t mark = builder_.sharing_mark();
  Value result = evaluate(body, frame);
  if (!frame.returns.empty()) {
    if (result) frame.returns.push_back({builder_.current(), {}, result});
    result = join(*this, frame.returns, frame, mark);
  }
  if (holds_closure(result)) refuse("it returns a function");
  return result;
}

Matched Translator::match(const Call& call, std::initializer_list<const char*> formals) const {
  std::vector<SEXP> names;
  for (const char* formal : formals) names.push_back(Rf_install(formal));
  std::optional<Matched> matched = match_arguments(names, call.arguments);
  if (!matched || !matched->front()) refuse("it does not compile with these arguments");
  return std::move(*matched);
}

bool Translator::flag(const Value& value, bool if_missing) const {
  if (!value) return if_missing;
  if (!value->is_scalar_constant() || Rf_asLogical(value->object) == NA_LOGICAL) {
    refuse("an option has to be a fixed TRUE or FALSE");
  }
  return Rf_asLogical(value->object) != FALSE;
}

}  // namespace optimlab::translator
