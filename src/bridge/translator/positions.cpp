#include "bridge/translator/positions.h"

#include <algorithm>
#include <numeric>

#include "bridge/translator/classes.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Value counting_vector(Index length, const Shape& shape) {
  Rcpp::IntegerVector positions = Rcpp::no_init(length);
  std::iota(positions.begin(), positions.end(), 1);
  apply_shape(shape, positions);
  return make_constant(positions);
}

Value fixed_positions(Translator& translator, const Value& all, Arguments indices) {
  if (translator.unrolling > 1) translator.spend(all->length / kElementsPerEffort);
  indices.insert(indices.begin(), {R_NilValue, all});
  return translator.fold(Rf_install("["), indices);
}

const Value& varying_index(const Translator& translator, const Value& index) {
  if ((numeric(translator, index)->types & kLogical) != 0 || index->shape.is_array()) {
    translator.refuse("the length of a vector depends on x");
  }
  return index;
}

Value along_axis(Translator& translator, const Value& x, int axis, const Value& index) {
  const Index extent = x->shape.extent(axis);
  if (!index) return counting_vector(extent, {});
  if (index->is_constant()) {
    Shape labels;
    if (TYPEOF(index->outline()) == STRSXP) {
      if (x->shape.dimnames.isNULL()) translator.refuse("the names of a vector depend on x");
      labels.names = VECTOR_ELT(x->shape.dimnames, axis);
    }
    const Value positions =
        fixed_positions(translator, counting_vector(extent, labels), {{R_NilValue, index}});
    return without_attributes(translator, positions);
  }
  Value whole = recast(varying_index(translator, index), kDouble, {});
  if (index->types != kInteger) whole = map(translator, Op::Floor, whole);
  require(translator, map(translator, Op::GreaterEqual, whole, number(1)));
  require(translator, map(translator, Op::LessEqual, whole, integer(extent)));
  return whole;
}

Value matrix_positions(Translator& translator, const Value& x, const Arguments& indices,
                       bool drops) {
  const Value rows = along_axis(translator, x, 0, indices[0].value);
  const Value columns = along_axis(translator, x, 1, indices[1].value);
  if (rows->length != 1 && columns->length != 1)
    translator.refuse("a block of a matrix depends on x");
  const Value before = map(translator, Op::Subtract, columns, number(1));
  const Value positions = map(translator, Op::Add, rows,
                              map(translator, Op::Multiply, before, number(x->shape.extent(0))));
  Shape shape;
  if (!drops) shape.dim = Rcpp::IntegerVector::create(rows->length, columns->length);
  shape.names_known = same_names(x->shape, {});
  if (x->shape.genre == Genre::Dense) shape.genre = Genre::Dense;
  if (has_methods(x->shape) && !indices[0].value) shape = with_unknown_class(shape);
  return recast(positions, kDouble, shape);
}

}  // namespace

bool all_fixed(const Arguments& arguments) {
  return std::all_of(arguments.begin(), arguments.end(), [](const Argument& argument) {
    return !argument.value || argument.value->is_constant();
  });
}

Index simple_offset(const Value& x, const Arguments& indices) {
  if (indices.size() != 1 || !indices[0].value || !indices[0].value->is_scalar_constant() ||
      indices[0].value->types == kLogical || indices[0].value->shape.is_array() ||
      Rf_length(x->shape.dim) == 1) {
    return -1;
  }
  const double position = Rf_asReal(indices[0].value->object);
  return position >= 1 && position < static_cast<double>(x->length) + 1
             ? static_cast<Index>(position) - 1
             : -1;
}

Value positions_in(Translator& translator, const Value& x, const Arguments& indices) {
  if (simple_offset(x, indices) >= 0) return indices[0].value;
  if (all_fixed(indices))
    return fixed_positions(translator, counting_vector(x->length, x->shape), indices);
  if (indices.size() == 1 && Rf_length(x->shape.dim) != 1) {
    Shape shape;
    shape.names_known = same_names(x->shape, {});
    return recast(varying_index(translator, indices[0].value), kDouble, shape);
  }
  const bool has_drop = indices.size() == 3 && indices[2].name == Rf_install("drop");
  if (!x->shape.is_matrix() || (indices.size() != 2 && !has_drop) ||
      indices[1].name != R_NilValue) {
    translator.refuse("these indices do not compile");
  }
  return matrix_positions(translator, x, indices,
                          !has_drop || translator.flag(indices[2].value, true));
}

Value mask_in(Translator& translator, const Value& x, const Arguments& indices) {
  const Value index = indices.size() == 1 ? indices[0].value : nullptr;
  if (index && index->lists_mask && index->length == x->length && Rf_length(x->shape.dim) != 1)
    return index->mask;
  if (!index || index->kind != Kind::Numbers || index->types != kLogical ||
      index->length != x->length || Rf_length(x->shape.dim) == 1) {
    return nullptr;
  }
  Value mask = make_numbers(span_of(translator, numeric(translator, index)), kLogical);
  require(translator, map(translator, Op::Not, map(translator, Op::IsNa, mask)));
  return mask;
}

}  // namespace optimlab::translator
