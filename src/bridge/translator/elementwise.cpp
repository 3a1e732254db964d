#include <algorithm>
#include <cmath>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

// The attributes that R gives the result of a binary operator.
Shape combined_shape(const Translator& translator, const Datum& a, const Datum& b, Index length,
                     bool arithmetic) {
  const auto keeps_dim = [&](const Datum& array, const Datum& other) {
    const bool recycled_cell =
        arithmetic && array.length == 1 && other.length != 1 && !other.shape.is_array();
    return array.shape.is_array() && !recycled_cell;
  };
  const bool a_array = keeps_dim(a, b);
  const bool b_array = keeps_dim(b, a);
  if ((a_array && a.length != length) || (b_array && b.length != length) ||
      (a_array && b_array && !same_object(a.shape.dim, b.shape.dim))) {
    translator.refuse("the dimensions do not conform");
  }
  const auto lends = [&](const Datum& side, bool array) {
    const bool labelled =
        !side.shape.names_known || !side.shape.names.isNULL() || !side.shape.dimnames.isNULL();
    return labelled &&
           (a_array || b_array ? array : side.length == length && !side.shape.is_array());
  };
  if (lends(a, a_array)) return a.shape;
  if (lends(b, b_array)) return b.shape;
  Shape shape;
  if (a_array || b_array) shape.dim = a_array ? a.shape.dim : b.shape.dim;
  return shape;
}

Types result_types(Op op, Types a, Types b) {
  switch (primitive(op).type) {
    case ResultType::Truth:
      return kLogical;
    case ResultType::Whole:
      return promote(promote(a, b), kInteger);
    default:
      return kDouble;
  }
}

// Integers are held as doubles, so where R's integers would differ the point is left to R.
Span as_r_integers(Builder& builder, Op op, Span result, Span divisor, Types types,
                   bool can_overflow) {
  if (op == Op::Modulo || op == Op::FloorDivide) {
    builder.require(builder.map(Op::NotEqual, divisor, builder.constant(0)));
  }
  if (can_overflow && (op == Op::Add || op == Op::Subtract || op == Op::Multiply)) {
    builder.require(builder.map(Op::FitsInteger, result));
  }
  // There is no integer -0.
  if (types == kInteger && (op == Op::Negate || op == Op::Multiply)) {
    return builder.map(Op::Add, result, builder.constant(0));
  }
  return result;
}

// Only rewrites get here: they call primitives that have no R function to fold with.
Value map_constants(Translator& translator, Op op, const Value& a, const Value& b, Index length,
                    Types types, const Shape& shape) {
  const auto fetch = [op, length, types, shape](const Origin& origin) {
    SEXP left = PROTECT(Rf_coerceVector(origin.operand(0), REALSXP));
    SEXP right = PROTECT(Rf_coerceVector(origin.operand(1), REALSXP));
    SEXP doubles = PROTECT(Rf_allocVector(REALSXP, length));
    const double* const first = REAL(left);
    const double* const second = REAL(right);
    const Index first_length = Rf_xlength(left);
    const Index second_length = Rf_xlength(right);
    double* const values = REAL(doubles);
    for (Index i = 0; i < length; ++i)
      values[i] = primitive(op).value(first[i % first_length], second[i % second_length]);
    SEXP result = typed_object(doubles, types, shape);
    UNPROTECT(3);
    return result;
  };
  translator.captures().hold(length);
  const Value result = with_class_of(shape, translator.captures().compute({fetch}, {a, b}, 0));
  return shape.names_known ? result : recast(result, types, with_unknown_names(result->shape));
}

// Unlike an operator, a function takes attributes from its second argument only if that is longer.
Value as_second_argument(Translator& translator, const Value& second, const Value& first) {
  const bool longer =
      numeric_or_masked(translator, second)->length > numeric_or_masked(translator, first)->length;
  return longer || second->mask ? second : without_attributes(translator, second);
}

Value shared_mask(Translator& translator, const Value& a, const Value& b) {
  if (!a->mask && !b->mask) return nullptr;
  const Value& mask = a->mask ? a->mask : b->mask;
  for (const Value& side : {a, b}) {
    const bool fits = side->mask ? same_mask(translator, side->mask, mask)
                                 : side->length == 1 && !side->shape.is_array();
    if (!fits) translator.refuse("the length of a vector depends on x");
  }
  return mask;
}

}  // namespace

bool same_mask(Translator& translator, const Value& a, const Value& b) {
  return a->length == b->length && span_of(translator, a).start == span_of(translator, b).start;
}

Value map(Translator& translator, Op op, const Value& a, const Value& b) {
  const bool unary = primitive(op).arity == 1;
  numeric_or_masked(translator, a);
  const Value& second = unary ? a : numeric_or_masked(translator, b);
  const Index length =
      a->length == 0 || second->length == 0 ? 0 : std::max(a->length, second->length);
  const Types types = result_types(op, a->types, second->types);
  Shape shape =
      unary ? a->shape : combined_shape(translator, *a, *second, length, types != kLogical);
  if (!unary) combine_classes(translator, *a, *second, length, types != kLogical, shape);
  if (unary && types == kLogical && has_methods(shape)) shape = with_unknown_class(shape);
  if (a->is_constant() && second->is_constant())
    return map_constants(translator, op, a, second, length, types, shape);

  Builder& builder = translator.builder();
  const Value mask = shared_mask(translator, a, second);
  // Only an exponent is worth tying the program to the value of a datum.
  const bool is_known =
      second->is_scalar_constant() && (op == Op::Power || !second->object.is_free());
  const double fixed = is_known ? Rf_asReal(second->object) : kNaN;
  const Span left = recycled(translator, a, length);
  const Span right = recycled(translator, second, length);
  const bool changes_nothing =
      op == Op::Subtract
          ? fixed == 0 && !std::signbit(fixed)
          : fixed == 1 && (op == Op::Multiply || op == Op::Divide || op == Op::Power);
  Span result = changes_nothing && (a->types & kLogical) == 0
                    ? left
                    : builder.map(op == Op::Power && fixed == 2 ? Op::Square : op, left, right);
  if ((op == Op::Modulo || op == Op::FloorDivide) && types != kInteger)
    builder.require(builder.map(Op::DividesPlainly, left, right));
  if ((types & kInteger) != 0) {
    result =
        as_r_integers(builder, op, result, right, types, (a->types | second->types) != kLogical);
  }
  const Value value = make_numbers(result, types, shape);
  return mask ? masked(value, mask) : value;
}

Value elementwise(Translator& translator, const Call& call) {
  const Arguments& arguments = call.arguments;
  const Op op = call.operation.op;
  for (const Argument& argument : arguments) {
    if (argument.value && is_table(argument.value->outline()))
      return elementwise_on_table(translator, call, argument.value);
  }
  if (arguments.size() == 2 && op == Op::Round)
    return translator.apply(*operation_named(Rf_install(".round_to")), arguments, call.frame);
  if (arguments.size() == 1 && op == Op::Subtract)
    return map(translator, Op::Negate, arguments[0].value);
  if (arguments.size() == 1 && op == Op::Add)
    return map(translator, Op::Copy, counted(translator, arguments[0].value));
  if (primitive(op).arity == 1) return map(translator, op, translator.match(call, {"x"})[0]);
  if (op == Op::Atan2) {
    const Matched sides = translator.match(call, {"y", "x"});
    return map(translator, op, sides[0], as_second_argument(translator, sides[1], sides[0]));
  }
  const Matched operands = translator.match(call, {".left", ".right"});
  return map(translator, op, operands[0], operands[1]);
}

Value if_else_each(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"test", "yes", "no"});
  const Value& test = numeric(translator, arguments[0]);
  const Value& yes = numeric(translator, arguments[1]);
  const Value& no = numeric(translator, arguments[2]);
  if (yes->length == 0 || no->length == 0) translator.refuse("an argument is empty");
  const auto stretched = [&](const Value& value) {
    return recycled(translator, value, test->length);
  };
  if (test->is_constant()) {
    for (const bool side : {true, false}) {
      const Value& chosen = side ? yes : no;
      if (chosen->length == test->length && is_all(translator, test, side))
        return make_numbers(span_of(translator, chosen), chosen->types, test->shape);
    }
  }
  const Span condition = span_of(translator, test);
  const Span if_true = stretched(yes);
  const Span result = translator.builder().select(condition, if_true, stretched(no));
  return make_numbers(result, yes->types | no->types, test->shape);
}

// pmin() and pmax(), whose result has the attributes of the first argument.
Value parallel_extreme(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"...", "na.rm"});
  const Arguments& items = arguments[0]->items;
  if (items.size() < 2 || translator.flag(arguments[1], false))
    translator.refuse("it does not compile with these arguments");
  check_same_times(translator, items);
  Index length = 0;
  for (const Argument& item : items)
    length = std::max(length, numeric(translator, item.value)->length);
  Value result;
  for (const Argument& item : items) {
    if (item.value->length == 0 || length % item.value->length != 0)
      translator.refuse("the lengths do not fit");
    const Value bare = make_numbers(recycled(translator, item.value, length), item.value->types);
    result = result ? map(translator, call.operation.op, result, bare) : bare;
  }
  const Value& first = items.front().value;
  return recast(result, result->types, first->length == length ? first->shape : Shape{});
}

Value logarithm(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"x", "base"});
  const Value& x = arguments[0];
  const Value& base = arguments[1];
  if (!base) return map(translator, Op::Log, x);
  const double fixed_base = base->is_scalar_constant() ? Rf_asReal(base->object) : kNaN;
  if (fixed_base == 2 || fixed_base == 10)
    return map(translator, fixed_base == 2 ? Op::Log2 : Op::Log10, x);
  const Value numerator = map(translator, Op::Log, x);
  return map(translator, Op::Divide, numerator,
             map(translator, Op::Log, as_second_argument(translator, base, x)));
}

}  // namespace optimlab::translator
