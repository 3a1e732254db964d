#include "bridge/translator/constraint_rows.h"

#include <algorithm>
#include <utility>

#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

// A vector within the results.
struct Leaf {
  Index length;
  bool is_logical;
  bool in_equality;
};

void collect_leaves(Translator& translator, Value value, bool in_equality,
                    std::vector<Leaf>& leaves, std::vector<Address>& addresses) {
  value = as_numbers(translator, as_result(value));
  if (value->kind == Kind::Unsettled) translator.refuse("the size of its result depends on x");
  if (is_list(value)) {
    for (const Argument& item : items_of(translator, value))
      collect_leaves(translator, item.value, in_equality, leaves, addresses);
  } else if (!value->is_constant() || !value->object.isNULL()) {
    const std::vector<Address> own = addresses_of(translator, numeric(translator, value));
    addresses.insert(addresses.end(), own.begin(), own.end());
    leaves.push_back({value->length, value->types == kLogical, in_equality});
  }
}

}  // namespace

const char* ConstraintRows::Row::name() const {
  if (condition.kind == Condition::Kind::Comparison) return primitive(condition.op).name;
  if (condition.kind == Condition::Kind::False) return "false";
  return condition.kind == Condition::Kind::Number ? "number" : "logic";
}

ConstraintRows constraint_rows(Translator& translator, const Value& results) {
  if (!results || !is_list(results)) translator.refuse("the size of its result depends on x");
  std::vector<Leaf> leaves;
  std::vector<Address> addresses;
  for (const Argument& result : items_of(translator, results)) {
    collect_leaves(translator, result.value, result.name == Rf_install("equality"), leaves,
                   addresses);
  }
  Builder& builder = translator.builder();
  ConditionTracer tracer(builder.vectorize(gathered(translator, addresses)));
  ConstraintRows rows;
  std::vector<Condition> conditions;
  std::vector<std::vector<ConstraintRows::Row>> layers;
  Index place = 0;
  for (const Leaf& leaf : leaves) {
    // Of `a & b`, all of a comes before all of b.
    layers.clear();
    for (const Index end = place + leaf.length; place < end; ++place) {
      builder.limiter().tick(kItemsPerEffort);
      conditions.clear();
      if (!tracer.trace(addresses[place], leaf.is_logical, conditions))
        translator.refuse("which comparisons it returns depends on x");
      layers.resize(std::max(layers.size(), conditions.size()));
      for (std::size_t k = 0; k < conditions.size(); ++k) {
        const Condition& one = conditions[k];
        const bool is_number = one.kind == Condition::Kind::Number;
        layers[k].push_back({one, place, is_number ? leaf.in_equality : one.op == Op::Equal});
      }
    }
    for (const auto& layer : layers) rows.all.insert(rows.all.end(), layer.begin(), layer.end());
  }
  return rows;
}

Span ConstraintRows::residuals(Builder& builder, bool of_equalities) const {
  const Address zero = builder.constant(0).start;
  std::vector<Address> larger;
  std::vector<Address> smaller;
  for (const Row& row : all) {
    if (row.is_equality != of_equalities) continue;
    Condition sides = row.condition;
    if (sides.kind != Condition::Kind::Comparison) sides.b = zero;
    // FALSE becomes 1 - 0, and NA stays.
    if (sides.kind == Condition::Kind::False)
      sides.b = std::exchange(sides.a, builder.constant(1).start);
    if (sides.op == Op::GreaterEqual) std::swap(sides.a, sides.b);
    larger.push_back(sides.a);
    smaller.push_back(sides.b);
  }
  if (larger.empty()) return {0, 0};
  const Span left = builder.gather(larger);
  return builder.map(Op::Subtract, left, builder.gather(smaller));
}

}  // namespace optimlab::translator
