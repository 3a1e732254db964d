// Blocks, assignment, branches and the other syntax that is not a loop.
#include <algorithm>
#include <utility>

#include "bridge/translator/fingerprint.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"
#include "bridge/translator/syntax.h"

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
  assign_into(translator, target, value, call.frame);
  return value;
}

// `<<-` into a variable of the objective itself, which ends with the evaluation.
Value outer_assignment(Translator& translator, const Call& call) {
  SEXP name = CAR(call.code);
  while (TYPEOF(name) == LANGSXP) name = CADR(name);
  Frame* owner = call.frame.parent;
  while (owner != nullptr && !owner->variables.find(name)) owner = owner->parent;
  if (owner == nullptr || call.frame.variables.find(name))
    translator.refuse("it changes a variable outside the function");
  const Value old = translator.peek(name, *owner);
  Value value = translator.value_of(CADR(call.code), call.frame);
  // R would read such an argument only when it is first used, perhaps after the change.
  const auto reads_it = [name](SEXP arguments) { return mentions(arguments, name); };
  if (old != owner->variables.find(name) ||
      std::any_of(translator.open_calls.begin(), translator.open_calls.end(), reads_it))
    translator.refuse("it changes a variable that is also an argument");
  Frame scratch;
  scratch.parent = &call.frame;
  scratch.environment = call.frame.environment;
  scratch.lazy_depth = call.frame.lazy_depth;
  scratch.variables.set(name, old);
  assign_into(translator, CAR(call.code), value, scratch);
  if (owner->calling_block != translator.builder().current())
    translator.refuse("it changes a variable from within a branch or a long loop");
  translator.assign(name, scratch.variables.find(name), *owner);
  return value;
}

namespace {

Value single_truth(Translator& translator, SEXP code, Frame& frame) {
  Value condition = translator.value_of(code, frame);
  if (numeric(translator, condition)->length != 1)
    translator.refuse("its condition is not a single value");
  return condition;
}

}  // namespace

Value condition_of(Translator& translator, SEXP code, Frame& frame) {
  const Restore<bool> only_a_test(translator.keeps_logic, false);
  return single_truth(translator, code, frame);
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
  translator.builder().fall_back();
  return nullptr;
}

Value stop_if_not(Translator& translator, const Call& call) {
  for (const Argument& argument : call.arguments) {
    if (numeric(translator, argument.value)->types != kLogical)
      translator.refuse("a condition is not logical");
    require(translator, argument.value);
  }
  return null_value();
}

// && and ||. The right side runs unless the left has settled the answer, which NA has not.
Value short_circuit(Translator& translator, const Call& call) {
  const Op op = call.operation.name[0] == '&' ? Op::And : Op::Or;
  const Value left = single_truth(translator, CAR(call.code), call.frame);
  const auto with_right = [&] {
    const Value right = single_truth(translator, CADR(call.code), call.frame);
    return without_attributes(translator, map(translator, op, without_attributes(translator, left),
                                              without_attributes(translator, right)));
  };
  if (translator.keeps_logic && !left->is_constant() &&
      !mentions(CADR(call.code), Rf_install("stop"))) {
    const Restore<int> may_not_assign(call.frame.lazy_depth, call.frame.lazy_depth + 1);
    return with_right();
  }
  const Value hopeful = op == Op::And ? left : map(translator, Op::Not, left);
  const Value open = map(translator, Op::Or, hopeful, map(translator, Op::IsNa, left));
  const Value result = choose(translator, call.frame, open, [&](bool needs_right) {
    return needs_right ? with_right() : truth(op == Op::Or);
  });
  return numeric(translator, result);
}

Value switch_on_constant(Translator& translator, const Call& call) {
  const Value key = translator.value_of(CAR(call.code), call.frame);
  if (TAG(call.code) == R_NilValue && key->is_scalar_constant() &&
      !mentions(call.code, R_DotsSymbol)) {
    const double position = Rf_asReal(key->object);
    if (!(position >= 1 && position < Rf_length(call.code))) return null_value();
    return translator.evaluate(CAR(Rf_nthcdr(call.code, static_cast<int>(position))), call.frame);
  }
  if (TAG(call.code) != R_NilValue || TYPEOF(key->outline()) != STRSXP ||
      Rf_length(key->outline()) != 1 || !is_plain(key->outline()) ||
      STRING_ELT(key->object, 0) == NA_STRING) {
    translator.refuse("it compiles only on fixed text or a fixed number");
  }
  SEXP wanted = Rf_installTrChar(STRING_ELT(key->object, 0));
  for (SEXP name : {wanted, R_NilValue}) {
    SEXP choice = CDR(call.code);
    while (choice != R_NilValue && TAG(choice) != name) choice = CDR(choice);
    if (choice == R_NilValue) continue;
    while (CAR(choice) == R_MissingArg) choice = CDR(choice);
    return translator.evaluate(CAR(choice), call.frame);
  }
  return null_value();
}

Value from_package(Translator& translator, const Call& call) {
  const RObject code = Rf_lcons(call.operation.function(), call.code);
  return translator.captures().derive({[code](const Origin&) { return Rf_eval(code, R_BaseEnv); }},
                                      {}, address_hash(call.code));
}

}  // namespace optimlab::translator
