// Elimination, Cholesky and triangular solves. A point at which a matrix is not finite, or is
// singular to rounding, is left to R.
#include <utility>
#include <vector>

#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"
#include "program/tolerances.h"

namespace optimlab::translator {

namespace {

// One factorization cannot be interrupted, and past this order a tuned LAPACK is far ahead.
constexpr Address kLargestOrder = 1000;

using Cells = std::vector<Address>;

Value as_matrix(Span span, Address rows) {
  Shape shape;
  shape.dim = Rcpp::IntegerVector::create(rows, span.length / rows);
  return make_numbers(span, kDouble, shape);
}

Address order_of(Translator& translator, const Value& a) {
  const Shape& shape = numeric(translator, a)->shape;
  if (!shape.is_matrix() || shape.extent(0) != shape.extent(1) || a->length == 0 ||
      shape.genre != Genre::Plain)
    translator.refuse("it needs a square matrix");
  if (shape.extent(0) > kLargestOrder) translator.refuse("R factors so large a matrix faster");
  return shape.extent(0);
}

const Value& right_side(Translator& translator, const Value& a, const Value& b) {
  const Index rows = numeric(translator, b)->shape.is_array() ? b->shape.extent(0) : b->length;
  if (rows != a->shape.extent(0) || b->length == 0)
    translator.refuse("the dimensions do not conform");
  return b;
}

// The parts of the result of Op::Eliminate.
struct Elimination {
  Elimination(Translator& translator, const Value& a)
      : n(order_of(translator, a)),
        factors{translator.builder().triangular(Op::Eliminate, n, span_of(translator, a)).start,
                n * n} {}

  Address at(Address row, Address column) const { return factors.start + row + column * n; }
  Span sign() const { return {at(0, n + 1), 1}; }
  Span condition() const { return {at(1, n + 1), 1}; }

  Address n;
  Span factors;
};

Span with_rows_reversed(Translator& translator, Span matrix, Address rows) {
  Cells cells(matrix.length);
  for (Address k = 0; k < matrix.length; ++k)
    cells[k] = matrix.start + k + rows - 1 - 2 * (k % rows);
  return gathered(translator, std::move(cells));
}

// L from its last row and column back, which is an upper triangle.
Span reversed_lower(Translator& translator, const Elimination& lu) {
  Cells cells(lu.factors.length);
  for (Address k = 0; k < lu.factors.length; ++k) {
    cells[k] = k % (lu.n + 1) == 0 ? translator.builder().constant(1).start
                                   : lu.factors.start + lu.factors.length - 1 - k;
  }
  return gathered(translator, std::move(cells));
}

Span in_pivot_order(Translator& translator, const Elimination& lu, const Value& b) {
  Cells rows(b->length);
  Rcpp::NumericVector offsets(b->length);
  for (Address k = 0; k < b->length; ++k) {
    rows[k] = lu.at(k % lu.n, lu.n);
    offsets[k] = k - k % lu.n;
  }
  const Span positions = translator.builder().map(Op::Add, gathered(translator, std::move(rows)),
                                                  span_of(translator, make_constant(offsets)));
  return translator.builder().load(span_of(translator, b), positions, false);
}

}  // namespace

// .solved(a, b)
Value solved(Translator& translator, const Call& call) {
  Builder& builder = translator.builder();
  const Elimination lu(translator, call.arguments[0].value);
  const Value& b = right_side(translator, call.arguments[0].value, call.arguments[1].value);
  translator.spend((lu.factors.length + b->length) / kElementsPerEffort);
  builder.require(builder.map(Op::Exceeds, builder.constant(tol::kMostCondition), lu.condition()));
  const Span sides = with_rows_reversed(translator, in_pivot_order(translator, lu, b), lu.n);
  const Span halfway =
      builder.triangular(Op::BackSolve, lu.n, reversed_lower(translator, lu), sides);
  return as_matrix(builder.triangular(Op::BackSolve, lu.n, lu.factors,
                                      with_rows_reversed(translator, halfway, lu.n)),
                   lu.n);
}

// .pivots(a): numbers whose product is the determinant.
Value pivots(Translator& translator, const Call& call) {
  const Elimination lu(translator, call.arguments[0].value);
  Cells cells = {lu.sign().start};
  for (Address k = 0; k < lu.n; ++k) cells.push_back(lu.at(k, k));
  return from_addresses(std::move(cells), kDouble, {});
}

// .cholesky(a), which like R reads the upper triangle alone.
Value cholesky(Translator& translator, const Call& call) {
  const Value& a = call.arguments[0].value;
  const Address n = order_of(translator, a);
  return as_matrix(translator.builder().triangular(Op::Cholesky, n, span_of(translator, a)), n);
}

// .back_solved(r, b), for the upper triangle of r.
Value back_solved(Translator& translator, const Call& call) {
  const Value& r = call.arguments[0].value;
  const Address n = order_of(translator, r);
  const Span sides = span_of(translator, right_side(translator, r, call.arguments[1].value));
  return as_matrix(translator.builder().triangular(Op::BackSolve, n, span_of(translator, r), sides),
                   n);
}

}  // namespace optimlab::translator
