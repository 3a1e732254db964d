#include "bridge/translator/value.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

namespace optimlab::translator {

namespace {

constexpr int kDeepestPlainList = 8;

Types types_of(SEXP object) {
  if (Rf_isObject(object) != FALSE) return 0;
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
  return shape;
}

void apply_shape(const Shape& shape, SEXP object) {
  if (shape.is_array()) {
    Rf_setAttrib(object, R_DimSymbol, shape.dim);
    Rf_setAttrib(object, R_DimNamesSymbol, shape.dimnames);
  } else if (!shape.names.isNULL()) {
    Rf_setAttrib(object, R_NamesSymbol, shape.names);
  }
}

bool same_object(SEXP a, SEXP b) {
  constexpr int kBitwiseWithEnvironments = 1 | 16;
  return a == b || R_compute_identical(a, b, kBitwiseWithEnvironments) != FALSE;
}

Value make_constant(SEXP object) {
  auto datum = std::make_shared<Datum>();
  datum->kind = Kind::Constant;
  datum->object = object;
  datum->types = types_of(object);
  if (datum->is_numeric()) {
    datum->length = Rf_xlength(object);
    datum->shape = shape_of(object);
  }
  return datum;
}

Value typed_constant(SEXP doubles, Types type, const Shape& shape) {
  const SEXPTYPE whole = type == kLogical ? LGLSXP : INTSXP;
  RObject result = Rf_coerceVector(doubles, type == kDouble ? REALSXP : whole);
  // R shares its single TRUE, FALSE and NA, which must not get attributes.
  if (type == kLogical) result = Rf_duplicate(result);
  apply_shape(shape, result);
  return make_constant(result);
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

Value make_code(Kind kind, SEXP code, Frame* home) {
  auto datum = std::make_shared<Datum>();
  datum->kind = kind;
  datum->object = code;
  datum->home = home;
  return datum;
}

Value make_unsettled() { return std::make_shared<Datum>(); }

Value recast(const Value& value, Types types, Shape shape) {
  auto datum = std::make_shared<Datum>(*value);
  datum->types = types;
  datum->shape = std::move(shape);
  return datum;
}

Arguments constant_items(SEXP list) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  Arguments items;
  for (Index i = 0; i < Rf_xlength(list); ++i) {
    const bool named = names != R_NilValue && CHAR(STRING_ELT(names, i))[0] != '\0';
    items.push_back({named ? Rf_installTrChar(STRING_ELT(names, i)) : R_NilValue,
                     make_constant(VECTOR_ELT(list, i))});
  }
  return items;
}

bool is_plain(SEXP object) { return is_plain_within(object, kDeepestPlainList); }

bool is_table(SEXP object) {
  static constexpr std::array<std::string_view, 5> kClasses = {"data.frame", "tbl", "tbl_df",
                                                               "spec_tbl_df", "data.table"};
  if (TYPEOF(object) != VECSXP || Rf_inherits(object, "data.frame") == FALSE) return false;
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index i = 0; i < Rf_xlength(classes); ++i) {
    if (std::count(kClasses.begin(), kClasses.end(), CHAR(STRING_ELT(classes, i))) == 0)
      return false;
  }
  return true;
}

}  // namespace optimlab::translator
