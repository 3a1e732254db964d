// Blocks, assignment, branches and the other syntax that is not a loop.
#include <utility>

#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

Value block(Translator& translator, const Call& call) {
  Value value = null_value();
  for (SEXP line = call.code; value && line != R_NilValue; line = CDR(line)) {
    value = translator.evaluate(CAR(line), call.frame);
  }
  return value;
}

Value parentheses(Translator& translator, const Call& call) {
  if (Rf_length(call.code) != 1) translator.refuse("it does not compile with these arguments");
  return translator.evaluate(CAR(call.code), call.frame);
}

Value assignment(Translator& translator, const Call& call) {
  SEXP target = CAR(call.code);
  Value value = translator.evaluate(CADR(call.code), call.frame);
  if (!value) return nullptr;
  if (TYPEOF(target) != SYMSXP || target == R_DotsSymbol)
    translator.refuse("this form of assignment does not compile");
  translator.assign(target, value, call.frame);
  return value;
}

Value condition_of(Translator& translator, SEXP code, Frame& frame) {
  Value condition = translator.value_of(code, frame);
  if (numeric(translator, condition)->length != 1)
    translator.refuse("its condition is not a single value");
  return condition;
}

Value choose(Translator& translator, Frame& frame, const Value& condition,
             const std::function<Value(bool)>& arm) {
  if (condition->is_constant() && Rf_asLogical(condition->object) != NA_LOGICAL) {
    return arm(Rf_asLogical(condition->object) != FALSE);
  }
  Builder& builder = translator.builder();
  const Address test = span_of(translator, condition).start;
  const BlockId if_true = builder.add_block();
  const BlockId if_false = builder.add_block();
  builder.branch(test, if_true, if_false);
  const std::size_t mark = builder.sharing_mark();
  const Variables before = frame.variables;
  std::vector<Edge> edges;
  for (const bool taken : {true, false}) {
    builder.resume(taken ? if_true : if_false);
    frame.variables = before;
    if (Value value = arm(taken))
      edges.push_back({builder.current(), frame.variables, std::move(value)});
    builder.forget_since(mark);
  }
  return join(translator, edges, frame, mark);
}

Value if_else(Translator& translator, const Call& call) {
  const Value condition = condition_of(translator, CAR(call.code), call.frame);
  return choose(translator, call.frame, condition, [&](bool taken) {
    return translator.evaluate(taken ? CADR(call.code) : CADDR(call.code), call.frame);
  });
}

Value return_from_function(Translator& translator, const Call& call) {
  if (call.frame.lazy_depth > 0) translator.refuse("it returns from within an argument");
  if (Rf_length(call.code) > 1) translator.refuse("it returns several values");
  if (Value value = translator.evaluate(CAR(call.code), call.frame)) {
    call.frame.returns.push_back({translator.builder().current(), {}, std::move(value)});
  }
  return nullptr;
}

Value define_function(Translator& /*translator*/, const Call& call) {
  return make_code(Kind::Closure, call.code, &call.frame);
}

// R evaluates such points itself, so the user gets their own condition.
Value stop(Translator& translator, const Call& /*call*/) {
  translator.builder().decline();
  return nullptr;
}

Value rewrite(Translator& translator, const Call& call) {
  SEXP function = call.operation.rewritten_function();
  Frame callee;
  callee.environment = R_BaseEnv;
  callee.is_rewrite = true;
  return translator.inline_closure(closure_formals(function), closure_body(function), callee,
                                   call.arguments);
}

}  // namespace optimlab::translator
