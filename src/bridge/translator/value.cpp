#include "bridge/translator/value.h"

#include <algorithm>
#include <utility>

#include "bridge/translator/classes.h"
#include "bridge/translator/recipe.h"

namespace optimlab::translator {

namespace {

constexpr int kDeepestPlainList = 8;

Types types_of(SEXP object) {
  if (Rf_isObject(object) != FALSE && !has_numeric_class(object)) return 0;
  switch (TYPEOF(object)) {
    case LGLSXP:
      return kLogical;
    case INTSXP:
      return kInteger;
    case REALSXP:
      return kDouble;
    default:
      return 0;
  }
}

bool is_plain_within(SEXP object, int depth) {
  if (TYPEOF(object) != VECSXP) {
    return object == R_NilValue ||
           (Rf_isVectorAtomic(object) != FALSE && Rf_isObject(object) == FALSE);
  }
  const bool base_frame = is_table(object) && Rf_length(Rf_getAttrib(object, R_ClassSymbol)) == 1;
  if (depth == 0 || (Rf_isObject(object) != FALSE && !base_frame)) return false;
  for (Index i = 0; i < Rf_xlength(object); ++i) {
    if (!is_plain_within(VECTOR_ELT(object, i), depth - 1)) return false;
  }
  return true;
}

}  // namespace

Types promote(Types a, Types b) {
  const auto lowest = [](Types types) { return types & -types; };
  const int floor = std::max(lowest(a), lowest(b));
  return static_cast<Types>((a | b) & ~(floor - 1));
}

Shape shape_of(SEXP object) {
  Shape shape;
  shape.dim = Rf_getAttrib(object, R_DimSymbol);
  SEXP names = Rf_getAttrib(object, R_NamesSymbol);
  if (shape.is_array()) {
    shape.dimnames = Rf_getAttrib(object, R_DimNamesSymbol);
    shape.names_known = names == R_NilValue || Rf_length(shape.dim) == 1;
  } else {
    shape.names = names;
  }
  shape.genre = genre_of(object);
  if (shape.genre != Genre::Plain) shape.model = object;
  return shape;
}

void apply_shape(const Shape& shape, SEXP object) {
  if (shape.is_array()) {
    Rf_setAttrib(object, R_DimSymbol, shape.dim);
    Rf_setAttrib(object, R_DimNamesSymbol, shape.dimnames);
  } else if (!shape.names.isNULL()) {
    Rf_setAttrib(object, R_NamesSymbol, shape.names);
  }
  if (shape.genre == Genre::Series || shape.genre == Genre::Distances)
    Rf_copyMostAttrib(shape.model, object);
}

bool same_object(SEXP a, SEXP b) {
  constexpr int kBitwiseWithEnvironments = 1 | 16;
  return a == b || R_compute_identical(a, b, kBitwiseWithEnvironments) != FALSE;
}

Value make_constant(SEXP object, std::shared_ptr<Origin> origin) {
  auto datum = std::make_shared<Datum>();
  datum->kind = Kind::Constant;
  datum->object = {object, std::move(origin)};
  datum->types = types_of(object);
  if (datum->is_numeric()) {
    datum->length = Rf_xlength(object);
    datum->shape = shape_of(object);
  }
  return datum;
}

SEXP typed_object(SEXP doubles, Types type, const Shape& shape) {
  const SEXPTYPE whole = type == kLogical ? LGLSXP : INTSXP;
  SEXP coerced = PROTECT(Rf_coerceVector(doubles, type == kDouble ? REALSXP : whole));
  // R shares its single TRUE, FALSE and NA, which must not get attributes.
  SEXP result = PROTECT(type == kLogical ? Rf_duplicate(coerced) : coerced);
  apply_shape(shape, result);
  UNPROTECT(2);
  return result;
}

Value with_class_of(const Shape& shape, const Value& value) {
  if (shape.genre == value->shape.genre) return value;
  Shape classed = value->shape;
  classed.genre = shape.genre;
  classed.model = shape.model;
  return recast(value, value->types, classed);
}

Value typed_constant(SEXP doubles, Types type, const Shape& shape) {
  return with_class_of(shape, make_constant(typed_object(doubles, type, shape)));
}

Value make_numbers(Span span, Types types, Shape shape) {
  auto datum = std::make_shared<Datum>();
  datum->kind = Kind::Numbers;
  datum->types = types;
  datum->length = span.length;
  datum->span = span;
  datum->shape = std::move(shape);
  return datum;
}

Value make_list(Arguments items) {
  auto datum = std::make_shared<Datum>();
  datum->kind = Kind::List;
  datum->items = std::move(items);
  return datum;
}

Value make_table(Arguments columns, SEXP model) {
  auto datum = std::make_shared<Datum>();
  datum->kind = Kind::List;
  datum->items = std::move(columns);
  datum->object = model;
  return datum;
}

Value make_code(Kind kind, SEXP code, Frame* home) {
  auto datum = std::make_shared<Datum>();
  datum->kind = kind;
  datum->object = code;
  datum->home = home;
  return datum;
}

Value make_inert(SEXP object) {
  Value value = make_constant(object);
  // Code would be run if it were put into a call, whereas a formula gives itself.
  const bool is_code = (TYPEOF(object) == LANGSXP || TYPEOF(object) == SYMSXP) &&
                       Rf_inherits(object, "formula") == FALSE;
  if (is_code || value->is_numeric() || is_data(object) || is_table(object)) return value;
  auto datum = std::make_shared<Datum>(*value);
  datum->inert = true;
  return datum;
}

Value make_unsettled() { return std::make_shared<Datum>(); }

Value recast(const Value& value, Types types, Shape shape) {
  auto datum = std::make_shared<Datum>(*value);
  datum->types = types;
  datum->shape = std::move(shape);
  return datum;
}

Arguments items_named_like(SEXP list, const std::function<Value(Index)>& item) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  Arguments items;
  for (Index i = 0; i < Rf_xlength(list); ++i) {
    const bool named = names != R_NilValue && CHAR(STRING_ELT(names, i))[0] != '\0';
    items.push_back({named ? Rf_installTrChar(STRING_ELT(names, i)) : R_NilValue, item(i)});
  }
  return items;
}

Arguments constant_items(SEXP list) {
  return items_named_like(list, [list](Index i) { return make_constant(VECTOR_ELT(list, i)); });
}

Rcpp::List named_like(const Arguments& items, const Rcpp::List& elements) {
  const auto is_named = [](const Argument& item) { return item.name != R_NilValue; };
  if (std::none_of(items.begin(), items.end(), is_named)) return elements;
  Rcpp::CharacterVector names(elements.size());
  for (Index i = 0; i < names.size(); ++i) {
    if (is_named(items[i])) SET_STRING_ELT(names, i, PRINTNAME(items[i].name));
  }
  Rf_setAttrib(elements, R_NamesSymbol, names);
  return elements;
}

Value settled(const Value& value) {
  if (!value || value->kind != Kind::List || !value->object.isNULL()) return value;
  const auto varies = [](const Argument& item) {
    return item.value && item.value->kind == Kind::Numbers;
  };
  if (std::any_of(value->items.begin(), value->items.end(), varies)) return value;
  Rcpp::List elements(static_cast<Index>(value->items.size()));
  for (Index i = 0; i < elements.size(); ++i) {
    const Value item = settled(value->items[i].value);
    if (!item || !item->is_constant()) return value;
    elements[i] = item->object;
  }
  return make_constant(named_like(value->items, elements));
}

bool is_function(const Value& value) {
  return value->kind == Kind::Closure ||
         (value->kind == Kind::Deferred && value->recipe->makes_function) ||
         (value->is_constant() && Rf_isFunction(value->outline()) != FALSE);
}

bool is_plain(SEXP object) { return is_plain_within(object, kDeepestPlainList); }

bool is_table(SEXP object) {
  return TYPEOF(object) == VECSXP && Rf_inherits(object, "data.frame") != FALSE &&
         has_only(object, {"data.frame", "tbl", "tbl_df", "spec_tbl_df", "grouped_df", "rowwise_df",
                           "groupedData", "nfGroupedData", "nfnGroupedData", "nffGroupedData",
                           "nmGroupedData", "data.table"});
}

}  // namespace optimlab::translator
