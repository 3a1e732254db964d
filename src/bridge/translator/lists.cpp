#include <algorithm>
#include <string_view>
#include <utility>

#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Value member_named(Translator& translator, const Value& list, SEXP name, bool partial) {
  if (list->is_constant() && TYPEOF(list->object) == ENVSXP && Rf_isObject(list->object) == FALSE) {
    Value value = translator.captures().find(list->object, name, Captures::Mode::OwnVariable);
    if (!value || value->kind == Kind::Unsettled)
      translator.refuse("it reads an absent or active binding");
    return value;
  }
  if (!is_list(list)) {
    numeric(translator, list);
    translator.refuse("it does not work on a list");
  }
  const std::string_view start = symbol_name(name);
  bool abbreviated = false;
  for (const Argument& item : items_of(translator, list)) {
    if (item.name == name) return item.value;
    abbreviated =
        abbreviated || (item.name != R_NilValue &&
                        std::string_view(symbol_name(item.name)).substr(0, start.size()) == start);
  }
  if ((partial && abbreviated) || Rf_isObject(list->object) != FALSE)
    translator.refuse("no element has exactly that name");
  return null_value();
}

}  // namespace

bool is_list(const Value& value) {
  return value->kind == Kind::List ||
         (value->is_constant() && TYPEOF(value->object) == VECSXP &&
          (Rf_isObject(value->object) == FALSE || is_table(value->object)));
}

// The elements of a list or a vector, each with its name.
Arguments items_of(Translator& translator, const Value& value) {
  if (value->kind == Kind::List) return value->items;
  if (is_list(value)) return constant_items(value->object);
  if (value->is_constant() && is_plain(value->object)) {
    return constant_items(translator.fold(Rf_install("as.list"), {{R_NilValue, value}})->object);
  }
  translator.spend(numeric(translator, value)->length);
  Arguments items;
  for (Index i = 0; i < value->length; ++i) {
    const bool named =
        !value->shape.names.isNULL() && CHAR(STRING_ELT(value->shape.names, i))[0] != '\0';
    items.push_back({named ? Rf_installTrChar(STRING_ELT(value->shape.names, i)) : R_NilValue,
                     element_of(translator, value, i)});
  }
  return items;
}

Value list_member(Translator& translator, const Value& list, const Arguments& indices) {
  const Value index = indices.size() == 1 ? indices[0].value : nullptr;
  if (!index || !index->is_constant() || Rf_length(index->object) != 1 ||
      !is_plain(index->object)) {
    translator.refuse("a list needs one fixed index");
  }
  if (TYPEOF(index->object) == STRSXP)
    return member_named(translator, list, Rf_installTrChar(STRING_ELT(index->object, 0)), false);
  const Arguments items = items_of(translator, list);
  const double position = Rf_asReal(numeric(translator, index)->object);
  if (!(position >= 1 && position <= static_cast<double>(items.size())))
    translator.refuse("the index is out of range");
  return items[static_cast<std::size_t>(position) - 1].value;
}

Value list(Translator& translator, const Call& call) {
  for (const Argument& item : call.arguments) {
    if (!item.value) translator.refuse("an argument is missing");
  }
  return make_list(call.arguments);
}

Value as_list(Translator& translator, const Call& call) {
  const Value x = translator.match(call, {"x"})[0];
  if (!x->shape.names_known || !x->shape.dimnames.isNULL())
    translator.refuse("the names of a vector depend on x");
  return make_list(items_of(translator, x));
}

Value unlist(Translator& translator, const Call& call) {
  Value x = translator.match(call, {"x"})[0];
  if (x->kind != Kind::List) return numeric(translator, x);
  return translator.apply(*operation_named(Rf_install("c")), x->items, call.frame);
}

Value is_null(Translator& translator, const Call& call) {
  const Value x = translator.match(call, {"x"})[0];
  return make_constant(Rf_ScalarLogical(x->is_constant() && x->object.isNULL() ? TRUE : FALSE));
}

Value is_numeric(Translator& translator, const Call& call) {
  const Types types = numeric_or_masked(translator, translator.match(call, {"x"})[0])->types;
  if (types != kLogical && (types & kLogical) != 0)
    translator.refuse("the type of a value depends on x");
  return make_constant(Rf_ScalarLogical(types == kLogical ? FALSE : TRUE));
}

Value dollar(Translator& translator, const Call& call) {
  if (TYPEOF(CADR(call.code)) != SYMSXP) translator.refuse("it needs a plain name");
  return member_named(translator, translator.value_of(CAR(call.code), call.frame), CADR(call.code),
                      true);
}

Value with(Translator& translator, const Call& call) {
  const auto is = [](SEXP cell, const char* name) {
    return TAG(cell) == R_NilValue || TAG(cell) == Rf_install(name);
  };
  if (Rf_length(call.code) != 2 || !is(call.code, "data") || !is(CDR(call.code), "expr")) {
    translator.refuse("it does not compile with these arguments");
  }
  const Value data = translator.value_of(CAR(call.code), call.frame);
  if (!is_list(data)) translator.refuse("its data are not a list or a data frame");
  Frame inner;
  inner.parent = &call.frame;
  inner.environment = call.frame.environment;
  for (const Argument& item : items_of(translator, data)) {
    if (item.name != R_NilValue && !inner.variables.find(item.name))
      inner.variables.set(item.name, item.value);
  }
  return translator.run_frame(CADR(call.code), inner);
}

}  // namespace optimlab::translator
