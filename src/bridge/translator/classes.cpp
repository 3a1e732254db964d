#include "bridge/translator/classes.h"

#include <algorithm>

#include "bridge/translator/join.h"

namespace optimlab::translator {

namespace {

constexpr int kDeepestData = 8;

bool is_data_within(SEXP object, int depth) {
  if (object == R_NilValue || is_sparse(object)) return true;
  if (Rf_isS4(object) != FALSE) return false;
  if (Rf_isVectorAtomic(object) != FALSE) {
    return has_numeric_class(object) || has_only(object, {"factor", "ordered", "AsIs", "Date",
                                                          "difftime", "POSIXct", "POSIXt", "Surv"});
  }
  if (TYPEOF(object) != VECSXP || depth == 0) return false;
  // The methods of a data.table read their arguments as code.
  if (is_table(object) ? Rf_inherits(object, "data.table") != FALSE
                       : !has_only(object, {"qr", "eigen", "rle"}))
    return false;
  for (Index i = 0; i < Rf_xlength(object); ++i) {
    if (!is_data_within(VECTOR_ELT(object, i), depth - 1)) return false;
  }
  return true;
}

}  // namespace

bool has_only(SEXP object, std::initializer_list<std::string_view> known) {
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index i = 0; i < Rf_xlength(classes); ++i) {
    if (std::count(known.begin(), known.end(), CHAR(STRING_ELT(classes, i))) == 0) return false;
  }
  return true;
}

bool has_numeric_class(SEXP object) {
  return Rf_isS4(object) == FALSE &&
         (has_only(object, {"ts", "mts", "matrix", "array"}) || has_only(object, {"dist"}) ||
          has_only(object, {"AsIs", "table", "xtabs", "poly", "bs", "ns", "basis", "matrix"}));
}

Genre genre_of(SEXP object) {
  if (Rf_inherits(object, "ts") != FALSE) return Genre::Series;
  return Rf_inherits(object, "dist") != FALSE ? Genre::Distances : Genre::Plain;
}

bool is_sparse(SEXP object) {
  return Rf_isS4(object) != FALSE && Rf_isObject(object) != FALSE &&
         has_only(object, {"dgCMatrix", "dsCMatrix", "dtCMatrix", "ddiMatrix"});
}

bool is_data(SEXP object) { return is_data_within(object, kDeepestData); }

bool same_class(const Shape& a, const Shape& b) {
  if (a.genre != b.genre) return false;
  if (a.genre == Genre::Unknown) return SEXP{a.model} == SEXP{b.model};
  return a.genre != Genre::Series ||
         same_object(Rf_getAttrib(a.model, R_TspSymbol), Rf_getAttrib(b.model, R_TspSymbol));
}

Shape with_unknown_class(Shape shape) {
  shape.genre = Genre::Unknown;
  shape.model = Rf_allocVector(RAWSXP, 1);
  return shape;
}

bool has_methods(const Shape& shape) {
  return shape.genre != Genre::Plain && shape.genre != Genre::Dense;
}

void check_same_times(const Translator& translator, const Arguments& arguments) {
  const Shape* first = nullptr;
  for (const Argument& argument : arguments) {
    if (!argument.value || !has_methods(argument.value->shape)) continue;
    if (first == nullptr) first = &argument.value->shape;
    if (!same_class(*first, argument.value->shape))
      translator.refuse("its arguments differ in their class or their times");
  }
}

void combine_classes(const Translator& translator, const Datum& a, const Datum& b, Index length,
                     bool arithmetic, Shape& shape) {
  const Datum& classed = a.shape.genre != Genre::Plain ? a : b;
  if (classed.shape.genre == Genre::Plain) return;
  const bool both = a.shape.genre != Genre::Plain && b.shape.genre != Genre::Plain;
  // R pairs two series by their times, and remakes their columns.
  const bool remade = both && has_methods(a.shape) && shape.is_array() &&
                      !(a.shape.is_matrix() && b.shape.is_matrix() && a.shape.extent(1) > 1);
  if (classed.length != length || remade ||
      (both && (a.length != b.length || !same_class(a.shape, b.shape)))) {
    translator.refuse("its operands differ in their class or their times");
  }
  shape.genre = classed.shape.genre;
  shape.model = classed.shape.model;
  if (both && !same_names(shape, {})) shape = with_unknown_names(shape);
  if (!arithmetic && shape.genre == Genre::Distances) shape = with_unknown_class(shape);
}

}  // namespace optimlab::translator
