#include <algorithm>
#include <utility>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

// What the reduction gives for no elements, which is also what leaves it unchanged.
double neutral(Op op) {
  if (op == Op::Sum) return 0;
  if (op == Op::Product) return 1;
  return op == Op::Maximum ? -kInfinity : kInfinity;
}

Op pairwise(Op op) {
  if (op == Op::Sum) return Op::Add;
  if (op == Op::Product) return Op::Multiply;
  return op == Op::Maximum ? Op::Larger : Op::Smaller;
}

Value without_missing(Translator& translator, const Value& value) {
  if (value->is_constant()) {
    const Value present = map(translator, Op::Not, map(translator, Op::IsNa, value));
    return translator.fold(Rf_install("["), {{R_NilValue, value}, {R_NilValue, present}});
  }
  const Value all = make_numbers(span_of(translator, value), value->types);
  Value kept = map(translator, Op::Not, map(translator, Op::IsNa, all));
  if (value->mask) kept = map(translator, Op::And, kept, recast(value->mask, kLogical, {}));
  return masked(all, kept);
}

Value count(Translator& translator, const Value& value) {
  if (value->mask) return reduce(translator, Op::Sum, value->mask);
  return integer(value->length);
}

// Neighbours are joined, round after round, which keeps their order.
Span joined_in_pairs(Translator& translator, Op op, Span truths) {
  while (truths.length > 1) {
    std::vector<Address> left;
    std::vector<Address> right;
    for (Address i = 0; i < truths.length; i += 2) {
      left.push_back(truths.start + i);
      right.push_back(truths.start + std::min(i + 1, truths.length - 1));
    }
    const Span firsts = gathered(translator, std::move(left));
    truths = translator.builder().map(op, firsts, gathered(translator, std::move(right)));
  }
  return truths;
}

}  // namespace

Value reduce(Translator& translator, Op op, const Value& value) {
  Builder& builder = translator.builder();
  const bool extreme = op == Op::Maximum || op == Op::Minimum;
  const Types types = op == Op::Product ? kDouble : promote(value->types, kInteger);
  if (value->length == 0) {
    return make_numbers(builder.constant(neutral(op)), extreme ? kDouble : types);
  }
  Span elements = span_of(translator, value->length == 1 ? counted(translator, value) : value);
  if (value->mask) {
    // The largest of nothing comes with a warning, which is R's to give.
    if (extreme) require(translator, count(translator, value));
    elements =
        builder.select(span_of(translator, value->mask), elements, builder.constant(neutral(op)));
  }
  const Span result = builder.reduce(op, elements);
  if (op == Op::Sum && (value->types & kInteger) != 0)
    builder.require(builder.map(Op::FitsInteger, result));
  return make_numbers(result, types);
}

Value reduction(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"...", "na.rm"});
  const bool drops_missing = translator.flag(arguments[1], false);
  const Op op = call.operation.op;
  Value total;
  for (const Argument& item : arguments[0]->items) {
    Value part = numeric_or_masked(translator, cells_of(translator, item.value));
    if (drops_missing) part = without_missing(translator, part);
    part = part->is_constant() && part->length > 0
               ? translator.fold(call.operation.function(), {{R_NilValue, part}})
               : reduce(translator, op, part);
    total = total ? map(translator, pairwise(op), total, part) : part;
  }
  return numeric(translator, total);
}

Value any_or_all(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"...", "na.rm"});
  const bool drops_missing = translator.flag(arguments[1], false);
  const Op op = call.operation.op;
  Value total = truth(op == Op::And);
  for (const Argument& item : arguments[0]->items) {
    Value part = numeric_or_masked(translator, item.value);
    if (part->length == 0) continue;
    if (translator.keeps_logic) {
      // What is left out counts as the answer for no elements.
      if (drops_missing) part = without_missing(translator, part);
      if (part->length == 0) continue;
      Builder& builder = translator.builder();
      Span truths = span_of(translator, part);
      if (part->mask)
        truths = builder.select(span_of(translator, part->mask), truths,
                                builder.constant(op == Op::And ? 1 : 0));
      part = make_numbers(joined_in_pairs(translator, op, truths), part->types);
    } else {
      // Counting is quicker, but knows no NA.
      if (drops_missing) {
        part = without_missing(translator, part);
      } else {
        require(translator, map(translator, Op::Not, map(translator, Op::IsNa, part)));
      }
      const Value deciding =
          map(translator, op == Op::And ? Op::Equal : Op::NotEqual, part, number(0));
      part = map(translator, op == Op::And ? Op::Equal : Op::Greater,
                 reduce(translator, Op::Sum, deciding), number(0));
    }
    const bool is_first = &item == &arguments[0]->items.front() && part->types == kLogical;
    total = is_first ? part : map(translator, op, total, part);
  }
  return total;
}

Value accumulation(Translator& translator, const Call& call) {
  const Value x = numeric(translator, translator.match(call, {"x"})[0]);
  const Types types = call.operation.op == Op::RunningSum ? promote(x->types, kInteger) : kDouble;
  Shape shape{x->shape.names, R_NilValue, R_NilValue,
              x->shape.names_known && x->shape.dimnames.isNULL()};
  // Whether a series stays one depends on the version of R.
  if (has_methods(x->shape)) shape = with_unknown_class(shape);
  Value result = make_numbers(
      translator.builder().accumulate(call.operation.op, span_of(translator, x)), types, shape);
  if ((types & kInteger) != 0) require(translator, map(translator, Op::FitsInteger, result));
  return result;
}

Value mean(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"x", "trim", "na.rm"});
  if (arguments[1])
    return translator.apply(*operation_named(Rf_install(".trimmed_mean")), call.arguments,
                            call.frame);
  Value x = numeric_or_masked(translator, arguments[0]);
  if (translator.flag(arguments[2], false)) x = without_missing(translator, x);
  const Value total = reduce(translator, Op::Sum, recast(x, kDouble, {}));
  return map(translator, Op::Divide, total, count(translator, x));
}

Value length(Translator& translator, const Call& call) {
  const Value x = translator.match(call, {"x"})[0];
  if (x->is_constant() && Rf_isObject(x->outline()) == FALSE && Rf_isVector(x->outline()) != FALSE)
    return integer(Rf_xlength(x->outline()));
  if (x->kind == Kind::List) return integer(static_cast<Index>(x->items.size()));
  return count(translator, numeric_or_masked(translator, x));
}

}  // namespace optimlab::translator
