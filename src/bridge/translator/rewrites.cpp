// A rewrite defines an R function in terms of others that compile. These run one, and give
// rewrites the few things that they cannot say in R.
#include <algorithm>

#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

Value rewrite(Translator& translator, const Call& call) {
  SEXP function = call.operation.rewritten_function();
  Frame callee;
  callee.caller = &call.frame;
  callee.environment = R_BaseEnv;
  callee.is_rewrite = true;
  Value result = translator.inline_closure(closure_formals(function), closure_body(function),
                                           callee, call.arguments);
  // Rewrites promise R's numbers and dimensions, but not its names.
  const bool named =
      std::any_of(call.arguments.begin(), call.arguments.end(), [](const Argument& argument) {
        return argument.value && !same_names(argument.value->shape, {});
      });
  if (!named || !result || !result->is_numeric() || call.operation.name[0] == '.') return result;
  return masked(
      make_numbers(span_of(translator, result), result->types, with_unknown_names(result->shape)),
      result->mask);
}

// .like(result, ...): as in R's distribution functions, the first longest argument gives the shape.
Value shaped_like(Translator& translator, const Call& call) {
  const Value& result = numeric_or_masked(translator, call.arguments[0].value);
  Value model;
  for (auto argument = call.arguments.rbegin(); argument + 1 != call.arguments.rend(); ++argument) {
    const Index length = numeric_or_masked(translator, argument->value)->length;
    if (length != 1 && length != result->length)
      translator.refuse("its arguments differ in length");
    if (length == result->length) model = argument->value;
  }
  const Value numbers = masked(make_numbers(span_of(translator, result), kDouble), result->mask);
  return recast(numbers, kDouble, numeric_or_masked(translator, model)->shape);
}

Value required(Translator& translator, const Call& call) {
  require(translator, numeric_or_masked(translator, call.arguments[0].value));
  return null_value();
}

Value unsupported(Translator& translator, const Call& /*call*/) {
  translator.refuse("it does not compile with these arguments");
}

Value named_function(Translator& translator, const Call& call) {
  return translator.as_function(call.arguments[0].value, call.frame);
}

}  // namespace optimlab::translator
