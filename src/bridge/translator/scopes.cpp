// Code that runs among the columns of its data, and variables that are named by text.
#include <algorithm>

#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/syntax.h"

namespace optimlab::translator {

namespace {

Frame frame_of(Translator& translator, const Value& data, Frame& parent) {
  if (!is_list(data) && data->kind != Kind::Scope) {
    if (TYPEOF(data->outline()) == VECSXP) numeric(translator, data);
    translator.refuse("its data are not a list or a data frame");
  }
  Frame inner;
  inner.parent = &parent;
  inner.environment = parent.environment;
  for (const Argument& item : is_list(data) ? items_of(translator, data) : data->items) {
    if (item.name != R_NilValue && !inner.variables.find(item.name))
      inner.variables.set(item.name, item.value);
  }
  return inner;
}

SEXP name_in(Translator& translator, const Value& text) {
  if (!text || TYPEOF(text->outline()) != STRSXP || Rf_length(text->outline()) != 1 ||
      Rf_length(STRING_ELT(text->object, 0)) == 0)
    translator.refuse("it needs one fixed name");
  return Rf_installTrChar(STRING_ELT(text->object, 0));
}

// Takes `envir = environment()` off the end of the arguments. True if it was there.
bool names_own_frame(Translator& translator, RObject& code, Frame& frame) {
  code = Rf_shallow_duplicate(code);
  for (SEXP cell = code; cell != R_NilValue && CDR(cell) != R_NilValue; cell = CDR(cell)) {
    SEXP last = CADR(cell);
    SEXP symbol = Rf_install("environment");
    if (CDDR(cell) != R_NilValue || TYPEOF(last) != LANGSXP || CAR(last) != symbol) continue;
    if (CDR(last) != R_NilValue || SEXP{translator.find_function(symbol, frame)->object} !=
                                       SEXP{evaluate_in_r(symbol, R_BaseEnv)})
      return false;
    SETCDR(cell, R_NilValue);
    return true;
  }
  return false;
}

// A loop that stays one has to see its variables in its code.
void assign_unseen(Translator& translator, SEXP name, const Value& value, Frame& frame) {
  if (translator.builder().in_loop()) translator.refuse("it assigns by name within a long loop");
  translator.assign(name, value, frame);
}

}  // namespace

Value evaluate_with(Translator& translator, SEXP code, const Value& data, Frame& frame) {
  if (data->kind == Kind::Scope && may_assign(code)) translator.refuse("it changes an environment");
  Frame inner = frame_of(translator, data, frame);
  return translator.run_frame(code, inner);
}

Value with(Translator& translator, const Call& call) {
  if (!has_arguments(call.code, {"data", "expr"}))
    translator.refuse("it does not compile with these arguments");
  return evaluate_with(translator, CADR(call.code), translator.value_of(CAR(call.code), call.frame),
                       call.frame);
}

Value within(Translator& translator, const Call& call) {
  if (!has_arguments(call.code, {"data", "expr"}))
    translator.refuse("it does not compile with these arguments");
  Value data = translator.value_of(CAR(call.code), call.frame);
  translator.check_class(data, call.frame);
  Frame inner = frame_of(translator, data, call.frame);
  const Variables before = inner.variables;
  if (!translator.run_frame(CADR(call.code), inner) || !inner.returns.empty())
    translator.refuse("control leaves in the middle of an expression");
  // R adds the newest variable first.
  Arguments after(inner.variables.begin(), inner.variables.end());
  for (auto one = after.rbegin(); one != after.rend(); ++one) {
    if (one->value == before.find(one->name)) continue;
    data = with_member(translator, data, make_constant(Rf_ScalarString(PRINTNAME(one->name))),
                       translator.value_of(one->name, inner));
  }
  return data;
}

// The left side is the variable `.`, and the first argument unless that is one already.
Value pipe_into(Translator& translator, const Call& call) {
  SEXP dot = Rf_install(".");
  RObject code = CADR(call.code);
  SEXP head = TYPEOF(code) == LANGSXP ? CAR(code) : R_NilValue;
  if (CAR(call.code) == dot || head == Rf_install("function") || may_assign(code))
    translator.refuse("it does not compile with these arguments");
  if (head == R_NilValue || head == Rf_install("(")) {
    code = Rf_lang2(code, dot);
  } else if (head != Rf_install("{")) {
    SEXP cell = CDR(code);
    while (cell != R_NilValue && CAR(cell) != dot) cell = CDR(cell);
    const RObject with_dot = Rf_cons(dot, CDR(code));
    if (cell == R_NilValue) code = Rf_lcons(head, with_dot);
  }
  return evaluate_with(
      translator, translator.loop_plans().made_calls.emplace(call.code, code).first->second,
      make_list({{dot, translator.value_of(CAR(call.code), call.frame)}}), call.frame);
}

Value assign_by_name(Translator& translator, const Call& call) {
  RObject code = call.code;
  names_own_frame(translator, code, call.frame);
  if (!has_arguments(code, {"x", "value"}))
    translator.refuse("it compiles only where it assigns to a variable of the function itself");
  const Arguments arguments = translator.evaluate_arguments(code, call.frame, true);
  if (!arguments[1].value) translator.refuse("an argument is missing");
  assign_unseen(translator, name_in(translator, arguments[0].value), arguments[1].value,
                call.frame);
  return arguments[1].value;
}

Value get_by_name(Translator& translator, const Call& call) {
  RObject code = call.code;
  names_own_frame(translator, code, call.frame);
  if (!has_arguments(code, {"x"})) translator.refuse("it does not compile with these arguments");
  return translator.value_of(name_in(translator, translator.value_of(CAR(code), call.frame)),
                             call.frame);
}

Value list_to_scope(Translator& translator, const Call& call) {
  RObject code = call.code;
  const bool is_own = names_own_frame(translator, code, call.frame);
  const Value list =
      has_arguments(call.code, {"x", "envir"}) == is_own && has_arguments(code, {"x"})
          ? translator.value_of(CAR(code), call.frame)
          : nullptr;
  if (!list || !is_list(list))
    translator.refuse("it compiles only on a list, into a new environment or the function's own");
  Arguments items = items_of(translator, list);
  for (const Argument& item : items) {
    if (item.name == R_NilValue) translator.refuse("an element has no name");
    if (is_own) assign_unseen(translator, item.name, item.value, call.frame);
  }
  auto scope = std::make_shared<Datum>();
  scope->kind = is_own ? Kind::Unsettled : Kind::Scope;
  // Of two elements with one name, the later counts.
  scope->items.assign(items.rbegin(), items.rend());
  return scope;
}

}  // namespace optimlab::translator
