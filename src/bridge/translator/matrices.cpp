#include <string>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

struct Extents {
  Address rows;
  Address columns;
};

Extents as_column(const Value& value, bool transposed) {
  const bool is_matrix = value->shape.is_matrix();
  const auto rows = static_cast<Address>(is_matrix ? value->shape.extent(0) : value->length);
  const Address columns = is_matrix ? value->shape.extent(1) : 1;
  return transposed ? Extents{columns, rows} : Extents{rows, columns};
}

}  // namespace

// %*% and crossprod(). A vector stands as a row or a column, whichever R would choose.
Value matrix_product(Translator& translator, const Call& call) {
  const bool cross = call.operation.name == std::string("crossprod");
  const Matched arguments = translator.match(call, {"x", "y"});
  if (arguments[1] && (is_sparse(arguments[0]->outline()) || is_sparse(arguments[1]->outline())))
    return sparse_product(translator, arguments[0], arguments[1], cross);
  const Value& a = numeric(translator, arguments[0]);
  const bool alone =
      cross && (!arguments[1] || (arguments[1]->is_constant() && arguments[1]->object.isNULL()));
  const Value& b = alone ? a : numeric(translator, arguments[1]);
  if (a->length == 0 || b->length == 0 || Rf_length(a->shape.dim) > 2 ||
      Rf_length(b->shape.dim) > 2) {
    translator.refuse("it needs matrices or vectors that are not empty");
  }

  Extents left = as_column(a, cross || !a->shape.is_matrix());
  Extents right = as_column(b, false);
  if (left.columns != right.rows && !b->shape.is_matrix() && left.columns == 1) {
    right = as_column(b, true);
  } else if (left.columns != right.rows && !a->shape.is_matrix() && !cross) {
    left = as_column(a, false);
  }
  if (left.columns != right.rows) translator.refuse("the dimensions do not conform");

  const Span first = span_of(translator, a);
  const Span product = translator.builder().multiply(
      first, span_of(translator, b),
      {left.rows, left.columns, right.columns, nullptr, nullptr, cross});
  Shape shape;
  shape.dim = Rcpp::IntegerVector{left.rows, right.columns};
  const auto labelled = [](const Value& side) {
    return side->shape.is_array() && !same_names(side->shape, {});
  };
  shape.names_known = !labelled(a) && !labelled(b);
  if (a->shape.genre == Genre::Dense || b->shape.genre == Genre::Dense) shape.genre = Genre::Dense;
  return make_numbers(product, kDouble, shape);
}

}  // namespace optimlab::translator
