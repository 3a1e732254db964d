#include "bridge/translator/numbers.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace optimlab::translator {

const Value& numeric_or_masked(const Translator& translator, const Value& value) {
  if (!value) translator.refuse("an argument is missing");
  if (value->is_numeric()) return value;
  if (value->is_constant() && Rf_isObject(value->outline()) != FALSE) {
    SEXP classes = Rf_getAttrib(value->object, R_ClassSymbol);
    const std::string name = Rf_length(classes) > 0 ? CHAR(STRING_ELT(classes, 0)) : "unknown";
    translator.refuse("a value of class <" + name + "> is not a plain number");
  }
  translator.refuse("it works on something other than numbers");
}

const Value& numeric(const Translator& translator, const Value& value) {
  if (numeric_or_masked(translator, value)->mask)
    translator.refuse("the length of a vector depends on x");
  return value;
}

Span span_of(Translator& translator, const Value& value) {
  Builder& builder = translator.builder();
  if (value->is_constant() && value->span.start == kNoAddress) {
    value->span = translator.captures().place(value, builder);
  } else if (!value->scattered.empty() && value->gathered_in != builder.current()) {
    value->span = builder.gather(value->scattered);
    value->gathered_in = builder.current();
  }
  return value->span;
}

Address address_of(Translator& translator, const Value& value, Index element) {
  if (!value->scattered.empty()) return value->scattered[element];
  return span_of(translator, value).start + static_cast<Address>(element);
}

Span recycled(Translator& translator, const Value& value, Index length) {
  if (length == 0) return {0, 0};
  if (value->length == 1 || value->length == length) return span_of(translator, value);
  std::vector<Address> addresses(length);
  for (Index i = 0; i < length; ++i)
    addresses[i] = address_of(translator, value, i % value->length);
  return translator.builder().gather(addresses);
}

Value from_addresses(std::vector<Address> addresses, Types types, Shape shape) {
  const Span span{addresses.empty() ? 0 : addresses.front(),
                  static_cast<Address>(addresses.size())};
  Value value = make_numbers(span, types, std::move(shape));
  const auto gap = std::adjacent_find(addresses.begin(), addresses.end(),
                                      [](Address a, Address b) { return b != a + 1; });
  if (gap == addresses.end()) return value;
  auto scattered = std::make_shared<Datum>(*value);
  scattered->scattered = std::move(addresses);
  return scattered;
}

std::vector<Address> addresses_of(Translator& translator, const Value& value) {
  if (!value->scattered.empty()) return value->scattered;
  std::vector<Address> addresses(value->length);
  std::iota(addresses.begin(), addresses.end(), span_of(translator, value).start);
  return addresses;
}

Span gathered(Translator& translator, std::vector<Address> addresses) {
  return span_of(translator, from_addresses(std::move(addresses), kDouble, {}));
}

Value copy_of(Translator& translator, const Value& value, bool in_place) {
  const Span source = span_of(translator, value);
  const Span target = translator.builder().allocate(value->length);
  translator.builder().copy(source, target);
  auto copy = std::make_shared<Datum>(*make_numbers(target, value->types, value->shape));
  copy->in_place = in_place;
  return copy;
}

Value without_attributes(Translator& translator, const Value& value) {
  if (!value->is_constant()) return recast(value, value->types, {});
  return translator.fold(Rf_install("as.vector"), {{R_NilValue, value}});
}

Value counted(Translator& translator, const Value& value) {
  if (!translator.keeps_logic || value->is_constant() || (value->types & kLogical) == 0)
    return value;
  Builder& builder = translator.builder();
  const Span count = builder.map(Op::Multiply, span_of(translator, value), builder.constant(1));
  return masked(make_numbers(count, value->types, value->shape), value->mask);
}

Value number(double value) { return make_constant(Rf_ScalarReal(value)); }

Value truth(bool value) { return make_constant(Rf_ScalarLogical(value ? TRUE : FALSE)); }

Value null_value() { return make_constant(R_NilValue); }

Value integer(Index value) { return make_constant(Rf_ScalarInteger(static_cast<int>(value))); }

Value masked(const Value& all, const Value& mask) {
  auto value = std::make_shared<Datum>(*all);
  value->mask = mask;
  value->lists_mask = false;
  return value;
}

bool is_all(Translator& translator, const Value& constant, bool wanted) {
  const auto fetch = [wanted](const Origin& origin) {
    SEXP flags = PROTECT(Rf_coerceVector(origin.operand(0), LGLSXP));
    const auto count = std::count(LOGICAL(flags), LOGICAL(flags) + Rf_xlength(flags), int{wanted});
    UNPROTECT(1);
    return Rf_ScalarLogical(count == Rf_xlength(origin.operand(0)) ? TRUE : FALSE);
  };
  return Rf_asLogical(translator.captures().compute({fetch}, {constant}, 0)->object) != FALSE;
}

void require(Translator& translator, const Value& condition) {
  if (condition->is_constant() && is_all(translator, condition, true)) return;
  translator.builder().require(span_of(translator, condition));
}

}  // namespace optimlab::translator
