#pragma once

#include <initializer_list>
#include <string_view>

#include "bridge/translator/translator.h"

// The classes of R values that the translator understands.

namespace optimlab::translator {

bool has_only(SEXP object, std::initializer_list<std::string_view> known);

// Whether the class leaves the object a vector of numbers, as a ts does and a factor does not.
bool has_numeric_class(SEXP object);
Genre genre_of(SEXP object);
bool is_sparse(SEXP object);

// Whether a pure function of R's can be run on the object: it holds no code, and only R's own
// classes for data.
bool is_data(SEXP object);

bool same_class(const Shape& a, const Shape& b);
Shape with_unknown_class(Shape shape);
// A Series, Distances or Unknown: R's methods do more with these than with the numbers alone.
bool has_methods(const Shape& shape);

// Refuses series whose times may differ, which some of R's functions would pair by time.
void check_same_times(const Translator& translator, const Arguments& arguments);

// Gives `shape` the class of the result of a binary operator.
void combine_classes(const Translator& translator, const Datum& a, const Datum& b, Index length,
                     bool arithmetic, Shape& shape);

}  // namespace optimlab::translator
