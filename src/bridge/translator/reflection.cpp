// Functions that read their arguments as code, or that ask about the call they are in.
#include <string>
#include <utility>

#include "bridge/translator/closing.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/syntax.h"

namespace optimlab::translator {

namespace {

SEXP formal_named(Translator& translator, SEXP name, const Frame& frame) {
  SEXP formal = frame.formals;
  while (formal != R_NilValue && TAG(formal) != name) formal = CDR(formal);
  if (formal == R_NilValue || name == R_DotsSymbol)
    translator.refuse("it is not given an argument's name");
  return formal;
}

}  // namespace

Value formula(Translator& translator, const Call& call) {
  return closed_formula(translator, call.code, call.frame);
}

Value is_missing(Translator& translator, const Call& call) {
  if (!has_arguments(call.code, {"x"}))
    translator.refuse("it does not compile with these arguments");
  SEXP name = TAG(formal_named(translator, CAR(call.code), call.frame));
  const Value at_first = call.frame.omitted.find(name);
  if (at_first && at_first != call.frame.variables.find(name))
    translator.refuse("the argument has been used or assigned before");
  return truth(at_first != nullptr);
}

Value match_choice(Translator& translator, const Call& call) {
  Arguments arguments = translator.evaluate_arguments(call.code, call.frame, true);
  if (arguments.size() == 1) {
    SEXP choices = CAR(formal_named(translator, CAR(call.code), call.frame));
    arguments.push_back({R_NilValue, translator.value_of(choices, call.frame)});
  } else if (!has_arguments(call.code, {"arg", "choices"})) {
    translator.refuse("it does not compile with these arguments");
  }
  return translator.fold(call.operation.function(), arguments);
}

Value get_option(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"x", "default"});
  SEXP name = arguments[0]->object;
  if (TYPEOF(name) != STRSXP || Rf_length(name) != 1) translator.refuse("it needs a plain name");
  const Value value = translator.captures().option(Rf_installTrChar(STRING_ELT(name, 0)));
  return value->object.isNULL() && arguments[1] ? arguments[1] : value;
}

Value quote(Translator& translator, const Call& call) {
  if (!has_arguments(call.code, {"expr"}))
    translator.refuse("it does not compile with these arguments");
  return make_constant(CAR(call.code));
}

Value evaluate_quoted(Translator& translator, const Call& call) {
  const bool has_data = has_arguments(call.code, {"expr", "envir"});
  if (!has_data && !has_arguments(call.code, {"expr"}))
    translator.refuse("it does not compile with these arguments");
  const Arguments arguments = translator.evaluate_arguments(call.code, call.frame, true);
  if (!arguments.front().value || !arguments.back().value || !arguments[0].value->is_constant())
    translator.refuse("it is not given fixed code");
  SEXP code = arguments[0].value->object;
  if (TYPEOF(code) == EXPRSXP) {
    if (Rf_length(code) != 1) translator.refuse("it is given several expressions");
    code = VECTOR_ELT(code, 0);
  }
  if (!has_data && may_assign(code)) translator.refuse("the code that it runs assigns");
  return evaluate_with(translator, code, has_data ? arguments[1].value : make_list({}), call.frame);
}

// try(), and tryCatch() for errors alone. A program leaves to R each point at which R would fail,
// so the handler is never needed. It cannot tell where R would warn.
Value attempt(Translator& translator, const Call& call) {
  SEXP allowed = Rf_install(call.operation.name == std::string("try") ? "silent" : "error");
  const bool plain = has_arguments(call.code, {"expr"}) ||
                     (has_arguments(call.code, {"expr", symbol_name(allowed)}) &&
                      (TAG(CDR(call.code)) == allowed || allowed == Rf_install("silent")));
  if (!plain) translator.refuse("it compiles only with a handler for errors alone");
  translator.evaluate_arguments(CDR(call.code), call.frame, true);
  return translator.evaluate(CAR(call.code), call.frame);
}

// The links of binomial() are .Call(C_name, ...), for which the table has the entry .C_name.
const Operation* routine_called(Translator& translator, const Value& function, SEXP code,
                                Frame& frame) {
  if (CAR(code) != Rf_install(".Call") || TYPEOF(function->outline()) != BUILTINSXP ||
      TYPEOF(CADR(code)) != SYMSXP)
    return nullptr;
  const std::string name = symbol_name(CADR(code));
  const Operation* routine =
      name.rfind("C_", 0) == 0 ? operation_named(Rf_install(("." + name).c_str())) : nullptr;
  if (routine == nullptr) return nullptr;
  const RObject own = evaluate_in_r(CADR(code), Rcpp::Environment::namespace_env("stats"));
  return SEXP{translator.peek(CADR(code), frame)->object} == SEXP{own} ? routine : nullptr;
}

}  // namespace optimlab::translator
