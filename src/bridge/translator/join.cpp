#include "bridge/translator/join.h"

#include <algorithm>
#include <utility>

#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

bool same_value(const Value& a, const Value& b) {
  return a == b ||
         (a && b && a->is_constant() && b->is_constant() && same_object(a->object, b->object));
}

template <class ValueOn>
Value merge(Translator& translator, const std::vector<Edge>& edges, const ValueOn& value_on) {
  Value first = value_on(edges.front());
  const auto all_edges = [&](auto test) {
    return std::all_of(edges.begin(), edges.end(),
                       [&](const Edge& edge) { return test(first, value_on(edge)); });
  };
  if (all_edges(same_value)) return first;
  if (!all_edges(same_layout)) return make_unsettled();

  Builder& builder = translator.builder();
  const bool shared = all_edges([](const Value& a, const Value& b) {
    return a->in_place && b->in_place && a->span.start == b->span.start;
  });
  const Span merged = shared ? first->span : builder.allocate(first->length);
  Types types = 0;
  Shape shape = first->shape;
  for (const Edge& edge : edges) {
    const Value value = value_on(edge);
    builder.resume(edge.block);
    builder.copy(span_of(translator, value), merged);
    types |= value->types;
    if (!same_names(shape, value->shape)) shape = with_unknown_names(shape);
  }
  return shared ? recast(first, types, shape) : make_numbers(merged, types, shape);
}

}  // namespace

bool same_layout(const Value& a, const Value& b) {
  return a && b && a->is_numeric() && b->is_numeric() && !a->mask && !b->mask &&
         a->length == b->length && same_object(a->shape.dim, b->shape.dim);
}

bool same_names(const Shape& a, const Shape& b) {
  return a.names_known && b.names_known && same_object(a.names, b.names) &&
         same_object(a.dimnames, b.dimnames);
}

Shape with_unknown_names(const Shape& shape) { return {R_NilValue, shape.dim, R_NilValue, false}; }

Value join(Translator& translator, std::vector<Edge>& edges, Frame& frame, std::size_t mark) {
  Builder& builder = translator.builder();
  if (edges.empty()) return nullptr;
  if (edges.size() == 1) {
    builder.resume(edges.front().block);
    frame.variables = std::move(edges.front().variables);
    return edges.front().value;
  }
  Variables merged;
  for (const Edge& source : edges) {
    for (const Argument& variable : source.variables) {
      if (merged.find(variable.name)) continue;
      merged.set(variable.name, merge(translator, edges, [&](const Edge& edge) {
                   return edge.variables.find(variable.name);
                 }));
    }
  }
  Value value = merge(translator, edges, [](const Edge& edge) { return edge.value; });
  const BlockId after = builder.add_block();
  for (const Edge& edge : edges) {
    builder.resume(edge.block);
    builder.jump(after);
  }
  builder.resume(after);
  builder.forget_since(mark);
  frame.variables = std::move(merged);
  return value;
}

}  // namespace optimlab::translator
