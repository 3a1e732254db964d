#include "bridge/translator/translator.h"

#include <algorithm>
#include <utility>

#include "bridge/free_names.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"
#include "bridge/translator/syntax.h"

namespace optimlab::translator {

namespace {

// Well within the C stack, at under 2 KB for each level.
constexpr int kDeepestNesting = 600;
constexpr std::size_t kShortChain = 8;
constexpr Index kMostEffort = 400000;
// A function with many values, such as constraints from a loop, may take more for each.
constexpr Index kEffortPerValue = 200;
constexpr Index kMostExtraEffort = 8000000;

std::string quoted(SEXP symbol) { return std::string("`") + symbol_name(symbol) + "`"; }

}  // namespace

Translator::Translator(Builder& builder, Captures& captures, LoopPlans& loop_plans,
                       CallPlans& call_plans, SEXP report)
    : builder_(builder),
      captures_(captures),
      loop_plans_(loop_plans),
      call_plans_(call_plans),
      report_(report) {}

void Translator::refuse(const std::string& reason) const { throw Refusal{blamed_, reason}; }

void Translator::spend(Index effort) {
  effort_ += effort;
  if (effort_ > kMostEffort + std::min(loop_plans_.values * kEffortPerValue, kMostExtraEffort))
    refuse("writing it out step by step would make the program too long");
  builder_.limiter().tick(effort * kElementsPerEffort);
}

Value Translator::evaluate(SEXP code, Frame& frame) {
  if (TYPEOF(code) == LANGSXP) return evaluate_chain(code, frame);
  if (TYPEOF(code) == PROMSXP || TYPEOF(code) == BCODESXP)
    refuse("it holds code that is not plain R");
  if (TYPEOF(code) != SYMSXP) return make_constant(code);
  if (code == R_DotsSymbol || code == R_MissingArg) refuse("an argument is missing or misplaced");
  const Value value = peek(code, frame);
  return value->in_place ? copy_of(*this, value, false) : value;
}

Value Translator::value_of(SEXP code, Frame& frame) {
  Value value = evaluate(code, frame);
  if (!value) refuse("control leaves in the middle of an expression");
  if (value->kind == Kind::Unsettled) refuse("the size or type of a result depends on x");
  return value;
}

Value Translator::peek(SEXP symbol, Frame& frame) {
  for (Frame* scope = &frame; scope != nullptr; scope = scope->parent) {
    Value value = scope->variables.find(symbol);
    if (!value) continue;
    if (value->kind == Kind::Default) return force_default(symbol, value, *scope);
    if (value->kind == Kind::Unsettled) {
      refuse("whether " + quoted(symbol) + " exists, or its size or type, depends on x");
    }
    return value;
  }
  Value value = captures_.find(frame.environment, symbol, Captures::Mode::Variable);
  if (!value) throw Refusal{blamed_, quoted(symbol) + " was not found", true};
  if (value->kind == Kind::Unsettled) refuse(quoted(symbol) + " is an active binding");
  return value;
}

bool Translator::is_visible(SEXP symbol, Frame& frame, Captures::Mode mode) {
  for (Frame* scope = &frame; scope != nullptr; scope = scope->parent) {
    if (scope->variables.find(symbol) &&
        (mode != Captures::Mode::Function || is_function(peek(symbol, *scope))))
      return true;
  }
  return captures_.find(frame.environment, symbol, mode) != nullptr;
}

// R evaluates a default at its first use. Where that moment depends on x, the default is worked
// out afresh at each use, which is the same thing if nothing it mentions is ever assigned.
Value Translator::force_default(SEXP symbol, const Value& promise, Frame& owner) {
  if (promise->object == R_MissingArg) refuse("the argument " + quoted(symbol) + " is missing");
  const Restore<int> depth(depth_, depth_ + 1);
  if (depth_ > kDeepestNesting) refuse("the default of " + quoted(symbol) + " refers to itself");
  const Restore<int> lazy(owner.lazy_depth, owner.lazy_depth + 1);
  if (builder_.current() == owner.entry_block) {
    Value value = value_of(promise->object, owner);
    owner.variables.set(symbol, value);
    return value;
  }
  bool changes = mentions(owner.body, Rf_install("<<-")) || assigns_by_name(owner.body);
  for (const Assignment& assignment : assignments_in(owner.body))
    changes = changes || mentions(promise->object, assignment.symbol);
  if (changes) refuse("the default of " + quoted(symbol) + " depends on when it is first used");
  return value_of(promise->object, owner);
}

Value Translator::find_function(SEXP symbol, Frame& frame) {
  for (Frame* scope = &frame; scope != nullptr; scope = scope->parent) {
    if (!scope->variables.find(symbol)) continue;
    Value value = peek(symbol, *scope);
    if (is_function(value)) return value;
  }
  Value value = captures_.find(frame.environment, symbol, Captures::Mode::Function);
  if (!value) throw Refusal{blamed_, "the function " + quoted(symbol) + " was not found", true};
  if (value->kind == Kind::Unsettled) refuse(quoted(symbol) + " is an active binding");
  return value;
}

Value Translator::as_function(const Value& value, Frame& frame) {
  if (value && is_function(value)) return value;
  if (!value || TYPEOF(value->outline()) != STRSXP || Rf_length(value->outline()) != 1) {
    refuse("it is not given a function");
  }
  Frame* user = &frame;
  while (user->caller != nullptr) user = user->caller;
  return find_function(Rf_installTrChar(STRING_ELT(value->object, 0)), *user);
}

void Translator::assign(SEXP symbol, Value value, Frame& frame) {
  if (frame.lazy_depth > 0) refuse("it assigns within an argument that R evaluates lazily");
  frame.variables.set(symbol, std::move(value));
}

Arguments Translator::evaluate_arguments(SEXP code, Frame& frame, bool lazy) {
  const Restore<int> depth(frame.lazy_depth, frame.lazy_depth + (lazy ? 1 : 0));
  Arguments arguments;
  for (; code != R_NilValue; code = CDR(code)) {
    if (CAR(code) == R_DotsSymbol) {
      const Value dots = peek(R_DotsSymbol, frame);
      arguments.insert(arguments.end(), dots->items.begin(), dots->items.end());
    } else {
      arguments.push_back(
          {TAG(code), CAR(code) == R_MissingArg ? nullptr : value_of(CAR(code), frame)});
    }
  }
  return arguments;
}

Arguments Translator::evaluate_for_package(SEXP code, Frame& frame) {
  try {
    return evaluate_arguments(code, frame, true);
  } catch (const Refusal& refusal) {
    if (!refusal.lacks_name) throw;
    refuse("it may read its arguments as code, which does not compile");
  }
}

// R's own operators evaluate their left side first, so the innermost link can go first, and each
// finds the one before it done.
Value Translator::evaluate_chain(SEXP code, Frame& frame) {
  if (code == last_link_.first) return std::exchange(last_link_, {}).second;
  const std::vector<SEXP> chain = operator_chain(code);
  const auto is_own = [&](SEXP link) {
    const Value function = find_function(CAR(link), frame);
    return function->is_constant() && Rf_isPrimitive(function->object) != FALSE &&
           SEXP{function->object} == operation_named(CAR(link))->function();
  };
  if (chain.size() < kShortChain || !std::all_of(chain.begin(), chain.end(), is_own))
    return evaluate_call(code, frame);
  for (auto link = chain.rbegin(); link != chain.rend(); ++link) {
    Value value = evaluate_call(*link, frame);
    last_link_ = {*link, std::move(value)};
  }
  return std::exchange(last_link_, {}).second;
}

Value Translator::evaluate_call(SEXP code, Frame& frame) {
  const Restore<SEXP> blame(blamed_, frame.is_rewrite ? blamed_ : code);
  const Restore<int> depth(depth_, depth_ + 1);
  if (depth_ > kDeepestNesting) refuse("it nests or recurses too deeply");
  spend(1);

  SEXP head = CAR(code);
  const Operation* operation = frame.is_rewrite ? operation_named(head) : nullptr;
  if (operation == nullptr) {
    const Value function =
        TYPEOF(head) == SYMSXP ? find_function(head, frame) : value_of(head, frame);
    if (!is_function(function)) refuse("it calls something that is not a function");
    if (function->is_constant()) operation = operation_for(function->outline(), head);
    if (operation == nullptr) {
      if (const Operation* routine = routine_called(*this, function, code, frame))
        return apply(*routine, evaluate_arguments(CDDR(code), frame, false), frame);
      if (function->is_constant() && TYPEOF(function->outline()) != CLOSXP) {
        refuse("it is not one of the operations that compile");
      }
      const bool of_package = function->is_constant() &&
                              R_IsNamespaceEnv(closure_environment(function->outline())) != FALSE;
      const Arguments arguments = of_package ? evaluate_for_package(CDR(code), frame)
                                             : evaluate_arguments(CDR(code), frame, true);
      frame.calling_block = builder_.current();
      open_calls.push_back(CDR(code));
      Value result = apply_closure(function, arguments, frame);
      open_calls.pop_back();
      return result;
    }
  }
  if (operation->style == Style::Syntax) {
    return operation->handler(*this, {*operation, CDR(code), frame, {}});
  }
  const bool lazy = TYPEOF(operation->function()) != BUILTINSXP;
  Arguments arguments = evaluate_arguments(CDR(code), frame, lazy);
  frame.calling_block = builder_.current();
  return frame.is_rewrite ? apply(*operation, std::move(arguments), frame)
                          : apply_or_leave(*operation, std::move(arguments), frame);
}

}  // namespace optimlab::translator
