// A rewrite defines an R function in terms of others that compile. These run one, and give
// rewrites the few things that they cannot say in R.
#include <algorithm>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

bool has_formal(SEXP formals, SEXP name) {
  while (formals != R_NilValue && TAG(formals) != name) formals = CDR(formals);
  return formals != R_NilValue;
}

// An option of R's function that the rewrite lacks would otherwise pass for data in its `...`.
void check_options(const Translator& translator, const Call& call) {
  SEXP own = closure_formals(call.operation.rewritten_function());
  SEXP function = call.operation.function();
  if (TYPEOF(function) != CLOSXP || !has_formal(own, R_DotsSymbol)) return;
  for (const Argument& argument : call.arguments) {
    if (argument.name != R_NilValue && has_formal(closure_formals(function), argument.name) &&
        !has_formal(own, argument.name))
      translator.refuse("it does not compile with these arguments");
  }
}

}  // namespace

Value rewrite(Translator& translator, const Call& call) {
  check_options(translator, call);
  if (call.operation.name[0] != '.') check_same_times(translator, call.arguments);
  SEXP function = call.operation.rewritten_function();
  Frame callee;
  callee.caller = &call.frame;
  callee.environment = R_BaseEnv;
  callee.is_rewrite = true;
  Value result = translator.inline_closure(closure_formals(function), closure_body(function),
                                           callee, call.arguments);
  if (!result || !result->is_numeric() || call.operation.name[0] == '.' ||
      call.operation.keeps_names)
    return result;
  // Rewrites promise R's numbers and dimensions, but not its names or its class.
  bool named = false;
  bool classed = false;
  for (const Argument& argument : call.arguments) {
    if (!argument.value) continue;
    const Shape& given = argument.value->shape;
    named = named || !same_names(given, {}) || is_table(argument.value->outline());
    classed = classed || (has_methods(given) && argument.value->length == result->length);
  }
  classed = classed && result->shape.genre == Genre::Plain;
  if (!named && !classed) return result;
  Shape shape = named ? with_unknown_names(result->shape) : result->shape;
  if (classed) shape = with_unknown_class(shape);
  if (!result->is_constant()) return recast(result, result->types, shape);
  return make_numbers(span_of(translator, result), result->types, shape);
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

// .along(cells, x, axes): the cells with the extents and the names of those axes of the array x.
Value shaped_along(Translator& translator, const Call& call) {
  const Value& cells = numeric(translator, call.arguments[0].value);
  const Value& x = call.arguments[1].value;
  const Rcpp::IntegerVector axes(call.arguments[2].value->object);
  Shape shape;
  shape.names_known = x->is_numeric() && x->shape.names_known;
  const bool labelled = shape.names_known && !x->shape.dimnames.isNULL();
  const auto of_axes = [&](SEXP all) {
    return translator.fold(Rf_install("["), {{R_NilValue, make_constant(all)}, call.arguments[2]})
        ->object;
  };
  if (axes.size() > 1) shape.dim = of_axes(x->shape.dim);
  if (axes.size() > 1 && labelled) shape.dimnames = of_axes(x->shape.dimnames);
  if (axes.size() == 1 && labelled) shape.names = VECTOR_ELT(x->shape.dimnames, axes[0] - 1);
  return make_numbers(span_of(translator, cells), cells->types, shape);
}

Value required(Translator& translator, const Call& call) {
  require(translator, numeric_or_masked(translator, call.arguments[0].value));
  return null_value();
}

Value unsupported(Translator& translator, const Call& call) {
  translator.refuse(call.arguments.empty() ? "it does not compile with these arguments"
                                           : CHAR(Rf_asChar(call.arguments[0].value->object)));
}

Value named_function(Translator& translator, const Call& call) {
  return translator.as_function(translator.match(call, {"FUN"})[0], call.frame);
}

Value is_fixed(Translator& /*translator*/, const Call& call) {
  return truth(settled(call.arguments[0].value)->is_constant());
}

}  // namespace optimlab::translator
