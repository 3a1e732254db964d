#include <algorithm>
#include <string_view>
#include <utility>

#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/syntax.h"

namespace optimlab::translator {

namespace {

// How far past its end a list may be assigned to.
constexpr std::size_t kLongestGap = 100000;

Value member_named(Translator& translator, const Value& list, SEXP name, bool partial) {
  if (list->is_constant() && TYPEOF(list->outline()) == ENVSXP &&
      Rf_isObject(list->outline()) == FALSE) {
    Value value = translator.captures().find(list->object, name, Captures::Mode::OwnVariable);
    if (!value || value->kind == Kind::Unsettled)
      translator.refuse("it reads an absent or active binding");
    return value;
  }
  if (list->kind == Kind::Scope)
    return member_named(translator, make_list(list->items), name, false);
  if (!is_list(list)) {
    numeric(translator, list);
    translator.refuse("it does not work on a list");
  }
  const std::string_view start = symbol_name(name);
  std::vector<Value> abbreviated;
  for (const Argument& item : items_of(translator, list)) {
    if (item.name == name && item.value->kind == Kind::Unsettled)
      translator.refuse("it asks how R's own method went");
    if (item.name == name) return item.value;
    if (partial && item.name != R_NilValue &&
        std::string_view(symbol_name(item.name)).substr(0, start.size()) == start) {
      abbreviated.push_back(item.value);
    }
  }
  if (Rf_isObject(list->outline()) != FALSE) translator.refuse("no element has exactly that name");
  return abbreviated.size() == 1 ? abbreviated.front() : null_value();
}

}  // namespace

bool is_list(const Value& value) {
  return value->kind == Kind::List ||
         (value->is_constant() && TYPEOF(value->outline()) == VECSXP &&
          (Rf_isObject(value->outline()) == FALSE || is_table(value->outline())));
}

// The elements of a list or a vector, each with its name, as `for` meets them: a factor gives its
// labels.
Arguments items_of(Translator& translator, const Value& value) {
  if (value->kind == Kind::List) return value->items;
  if (is_list(value)) return translator.captures().members(value);
  if (value->is_constant() && Rf_isFactor(value->outline()) != FALSE)
    return items_of(translator, translator.fold(Rf_install("as.character"), {{R_NilValue, value}}));
  if (value->is_constant() && is_plain(value->outline())) {
    return items_of(translator, translator.fold(Rf_install("as.list"), {{R_NilValue, value}}));
  }
  translator.spend(numeric(translator, value)->length);
  const bool labelled = Rf_length(value->shape.dim) == 1 && !value->shape.dimnames.isNULL();
  SEXP names = labelled ? VECTOR_ELT(value->shape.dimnames, 0) : SEXP{value->shape.names};
  Arguments items;
  for (Index i = 0; i < value->length; ++i) {
    const bool named = names != R_NilValue && CHAR(STRING_ELT(names, i))[0] != '\0';
    items.push_back({named ? Rf_installTrChar(STRING_ELT(names, i)) : R_NilValue,
                     element_of(translator, value, i)});
  }
  return items;
}

Value list_member(Translator& translator, const Value& list, const Arguments& indices) {
  const Value index = indices.size() == 1 ? indices[0].value : nullptr;
  if (!index || !index->is_constant() || Rf_length(index->outline()) != 1 ||
      !is_plain(index->outline())) {
    translator.refuse("a list needs one fixed index");
  }
  if (TYPEOF(index->outline()) == STRSXP)
    return member_named(translator, list, Rf_installTrChar(STRING_ELT(index->object, 0)), false);
  const Index length =
      list->is_constant() ? Rf_xlength(list->outline()) : static_cast<Index>(list->items.size());
  const double position = Rf_asReal(numeric(translator, index)->object);
  if (!(position >= 1 && position <= static_cast<double>(length)))
    translator.refuse("the index is out of range");
  const Index offset = static_cast<Index>(position) - 1;
  return list->is_constant() ? translator.captures().member(list, offset)
                             : list->items[offset].value;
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
  const Matched arguments = translator.match(call, {"x", "recursive", "use.names"});
  const bool recursive = translator.flag(arguments[1], true);
  const bool uses_names = translator.flag(arguments[2], true);
  const Value& x = arguments[0];
  if (!is_list(x)) return numeric(translator, x);
  Arguments items = items_of(translator, x);
  for (Argument& item : items) {
    if (!uses_names) item.name = R_NilValue;
    if (recursive && is_list(item.value)) {
      item.value = translator.apply(
          call.operation, {{R_NilValue, item.value}, {Rf_install("use.names"), truth(uses_names)}},
          call.frame);
    }
    // Unlike c(), unlist() has no methods.
    if (Rf_isObject(item.value->outline()) != FALSE) numeric(translator, item.value);
  }
  if (!uses_names) items.push_back({Rf_install("use.names"), truth(false)});
  return translator.apply(*operation_named(Rf_install("c")), items, call.frame);
}

Value opened_list(Translator& translator, const Value& list) {
  if (list->kind == Kind::List) return list;
  return make_table(items_of(translator, list),
                    is_table(list->outline()) ? SEXP{list->object} : R_NilValue);
}

Value without_list_class(Translator& translator, const Value& value, Frame& frame) {
  translator.check_class(value, frame);
  if (!value->is_constant() || TYPEOF(value->outline()) != VECSXP || is_list(value) ||
      Rf_isS4(value->outline()) != FALSE) {
    return value;
  }
  if (translator.asks("has_member_method", Rf_getAttrib(value->outline(), R_ClassSymbol)))
    return value;
  return make_list(translator.captures().members(value));
}

Value dollar(Translator& translator, const Call& call) {
  const Value list = translator.value_of(CAR(call.code), call.frame);
  if (list->kind == Kind::Deferred) {
    const RObject name = Rf_ScalarString(PRINTNAME(member_name(translator, CADR(call.code))));
    return part_in_r(translator, call, list, {{R_NilValue, make_constant(name)}});
  }
  return member_named(translator, without_list_class(translator, list, call.frame),
                      member_name(translator, CADR(call.code)), true);
}

SEXP member_name(Translator& translator, SEXP code) {
  if (TYPEOF(code) == STRSXP && Rf_length(code) == 1) return Rf_installTrChar(STRING_ELT(code, 0));
  if (TYPEOF(code) != SYMSXP) translator.refuse("it needs a plain name");
  return code;
}

Value with_member(Translator& translator, const Value& list, const Value& index, Value value,
                  bool spent) {
  if (!index || !index->is_constant() || Rf_length(index->outline()) != 1 ||
      !is_plain(index->outline()) || Rf_isArray(list->outline()) != FALSE) {
    translator.refuse("a list needs one fixed index");
  }
  const bool empty = list->is_constant() && list->object.isNULL();
  Arguments items = empty || spent ? Arguments{} : items_of(translator, list);
  translator.spend(static_cast<Index>(items.size()) / kItemsPerEffort);
  if (spent) items.swap(const_cast<Datum&>(*list).items);
  SEXP name = R_NilValue;
  std::size_t position = 0;
  if (TYPEOF(index->outline()) == STRSXP) {
    name = Rf_installTrChar(STRING_ELT(index->object, 0));
    while (position < items.size() && items[position].name != name) ++position;
  } else {
    const double wanted = Rf_asReal(numeric(translator, index)->object);
    if (!(wanted >= 1 && wanted <= static_cast<double>(items.size() + kLongestGap)))
      translator.refuse("the index is out of range");
    position = static_cast<std::size_t>(wanted) - 1;
  }
  const bool table = is_table(list->outline());
  if (value->is_constant() && value->object.isNULL()) {
    if (position < items.size()) items.erase(items.begin() + static_cast<Index>(position));
    if (empty) return list;
  } else {
    if (table && position >= items.size() && name == R_NilValue)
      translator.refuse("a new column needs a name");
    if (table) value = as_column_of(translator, list->object, value);
    if (position >= items.size()) items.resize(position + 1, {name, null_value()});
    items[position].value = std::move(value);
  }
  return make_table(std::move(items), table ? SEXP{list->object} : R_NilValue);
}

}  // namespace optimlab::translator
