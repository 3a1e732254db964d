#include <algorithm>
#include <utility>
#include <vector>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/positions.h"
#include "bridge/translator/syntax.h"

namespace optimlab::translator {

namespace {

Index row_count(SEXP table) { return Rf_xlength(Rf_getAttrib(table, R_RowNamesSymbol)); }

bool is_base_frame(SEXP table) { return Rf_length(Rf_getAttrib(table, R_ClassSymbol)) == 1; }

}  // namespace

Value as_column_of(Translator& translator, SEXP table, const Value& value) {
  const Index rows = row_count(table);
  if (value->is_constant() && Rf_isVectorAtomic(value->outline()) != FALSE &&
      Rf_xlength(value->outline()) == rows && Rf_isArray(value->outline()) == FALSE &&
      Rf_getAttrib(value->object, R_NamesSymbol) == R_NilValue) {
    return value;
  }
  const Shape& shape = numeric(translator, value)->shape;
  const bool fits = shape.is_array() ? shape.is_matrix() && shape.extent(0) == rows &&
                                           Rf_inherits(table, "data.table") == FALSE
                                     : value->length == rows || value->length == 1;
  if (!fits || shape.genre != Genre::Plain) translator.refuse("the lengths do not fit");
  std::vector<Address> cells = addresses_of(translator, value);
  if (value->length == 1) cells.assign(rows, cells.front());
  return from_addresses(std::move(cells), value->types,
                        same_names(shape, {}) ? shape : with_unknown_names(shape));
}

Value column_in(Translator& translator, const Value& table, const Arguments& indices) {
  const bool by_cell =
      indices.size() == 2 && indices[0].name == R_NilValue && indices[1].name == R_NilValue;
  if (!by_cell || !is_base_frame(table->outline()) || !indices[1].value ||
      indices[1].value->types == kLogical ||
      (indices[0].value && TYPEOF(indices[0].value->outline()) == STRSXP)) {
    translator.refuse("these indices of a data frame do not compile");
  }
  Value column = list_member(translator, table, {indices[1]});
  if (column->shape.is_array()) translator.refuse("these indices of a data frame do not compile");
  return column;
}

Value data_frame(Translator& translator, const Call& call) {
  Arguments arguments = translator.evaluate_arguments(call.code, call.frame, true);
  Arguments varying;
  SEXP code = call.code;
  for (Argument& argument : arguments) {
    if (!argument.value || CAR(code) == R_DotsSymbol)
      translator.refuse("it does not compile with these arguments");
    const bool is_column = !is_list(argument.value) && !argument.value->shape.is_array();
    if (argument.name == R_NilValue) {
      if (TYPEOF(CAR(code)) != SYMSXP || !is_column) translator.refuse("a column has no name");
      argument.name = CAR(code);
    }
    if (!argument.value->is_constant()) {
      varying.push_back(argument);
      argument.value = address_vector(translator, numeric(translator, argument.value));
    }
    code = CDR(code);
  }
  Value model = translator.fold(call.operation.function(), arguments);
  if (varying.empty()) return model;
  Arguments columns = constant_items(model->object);
  for (const Argument& given : varying) {
    const auto has_name = [&](const Argument& other) { return other.name == given.name; };
    const auto column = std::find_if(columns.begin(), columns.end(), has_name);
    // A matrix of one column keeps its own column name, where it has one.
    const bool renamed = given.value->shape.is_array() && !same_names(given.value->shape, {});
    if (column == columns.end() || renamed || given.value->shape.genre != Genre::Plain ||
        std::count_if(arguments.begin(), arguments.end(), has_name) != 1) {
      translator.refuse("it does not compile with these columns");
    }
    column->value =
        as_column_of(translator, model->object, recast(given.value, given.value->types, {}));
  }
  return make_table(std::move(columns), model->object);
}

Value subset(Translator& translator, const Call& call) {
  if (!has_arguments(call.code, {"x", "subset"}))
    translator.refuse("it does not compile with these arguments");
  const Value x = translator.value_of(CAR(call.code), call.frame);
  translator.check_class(x, call.frame);
  if (!x->is_constant() || !is_table(x->outline()) || !is_data(x->outline()))
    translator.refuse("it compiles only on a data frame that does not depend on x");
  const Value kept = evaluate_with(translator, CADR(call.code), x, call.frame);
  return translator.fold(call.operation.function(), {{R_NilValue, x}, {R_NilValue, kept}});
}

Value transform(Translator& translator, const Call& call) {
  if (call.code == R_NilValue || TAG(call.code) != R_NilValue)
    translator.refuse("it does not compile with these arguments");
  const Value table = translator.value_of(CAR(call.code), call.frame);
  translator.check_class(table, call.frame);
  if (!is_table(table->outline()) || !is_base_frame(table->outline()))
    translator.refuse("it compiles only on a data frame");
  Value result = table;
  for (SEXP cell = CDR(call.code); cell != R_NilValue; cell = CDR(cell)) {
    if (TAG(cell) == R_NilValue || !assignments_in(CAR(cell)).empty())
      translator.refuse("a column has no name, or assigns");
    const Value column = evaluate_with(translator, CAR(cell), table, call.frame);
    if (numeric(translator, column)->shape.is_array())
      translator.refuse("it does not compile with these columns");
    result = with_member(translator, result, make_constant(Rf_ScalarString(PRINTNAME(TAG(cell)))),
                         column);
  }
  // R mends names that are repeated or not syntactic.
  const Value names =
      translator.apply(*operation_named(Rf_install("names")), {{R_NilValue, result}}, call.frame);
  const Value mended =
      translator.fold(Rf_install("make.names"), {{R_NilValue, names}, {R_NilValue, truth(true)}});
  if (!same_object(names->object, mended->object))
    translator.refuse("it does not compile with these columns");
  return result;
}

Value cells_of(Translator& translator, const Value& value) {
  if (!value || !is_table(value->outline())) return value;
  const Arguments columns = items_of(translator, value);
  std::vector<Address> cells;
  Types types = kLogical;
  for (const Argument& column : columns) {
    const Shape& shape = numeric(translator, column.value)->shape;
    if (shape.genre != Genre::Plain || column.value->length != row_count(value->object))
      translator.refuse("it does not compile with these columns");
    const std::vector<Address> part = addresses_of(translator, column.value);
    cells.insert(cells.end(), part.begin(), part.end());
    types = promote(types, column.value->types);
  }
  if (cells.empty()) translator.refuse("the data frame is empty");
  Shape shape;
  shape.dim = Rcpp::IntegerVector::create(row_count(value->object), columns.size());
  return from_addresses(std::move(cells), types, with_unknown_names(shape));
}

Value elementwise_on_table(Translator& translator, const Call& call, const Value& table) {
  Arguments operands = call.arguments;
  for (Argument& operand : operands) operand.value = cells_of(translator, operand.value);
  const Value cells =
      elementwise(translator, {call.operation, R_NilValue, call.frame, std::move(operands)});
  // Comparisons give a matrix, and atan2() has no method for data frames.
  if (cells->types != kDouble || cells->shape.genre != Genre::Plain ||
      call.operation.op == Op::Atan2)
    translator.refuse("it does not compile on a data frame");
  const std::vector<Address> all = addresses_of(translator, numeric(translator, cells));
  const Index rows = row_count(table->object);
  Arguments columns = items_of(translator, table);
  auto first = all.begin();
  for (Argument& column : columns) {
    column.value = from_addresses({first, first + rows}, kDouble, {});
    first += rows;
  }
  // Whether a tibble stays one depends on the operation, so only a base data frame is promised.
  if (!is_base_frame(table->outline()))
    translator.refuse("it does not compile on this kind of data frame");
  return make_table(std::move(columns), table->object);
}

}  // namespace optimlab::translator
