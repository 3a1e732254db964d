// Sorting and ranking. A point with a missing value is left to R.
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Span order_by(Translator& translator, Op op, const Value& x) {
  require(translator, map(translator, Op::Not, map(translator, Op::IsNa, numeric(translator, x))));
  return translator.builder().order(op, span_of(translator, x));
}

}  // namespace

// .sorted(x)
Value sorted(Translator& translator, const Call& call) {
  const Value& x = call.arguments[0].value;
  const Span positions = order_by(translator, Op::Sorting, x);
  return make_numbers(translator.builder().load(span_of(translator, x), positions, false),
                      x->types);
}

// .ordered(x): as order(), with ties in their first order.
Value ordered(Translator& translator, const Call& call) {
  return make_numbers(order_by(translator, Op::Order, call.arguments[0].value), kInteger);
}

// .ranked(x)
Value ranked(Translator& translator, const Call& call) {
  return make_numbers(order_by(translator, Op::Ranks, call.arguments[0].value), kDouble);
}

}  // namespace optimlab::translator
