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

// Whether `[` and arithmetic treat it as they do a plain data frame.
bool is_base_frame(SEXP table) {
  return Rf_inherits(table, "tbl") == FALSE && Rf_inherits(table, "data.table") == FALSE;
}

Value subscripted(Translator& translator, const Value& x, const std::vector<Value>& indices) {
  Arguments arguments = {{R_NilValue, x}};
  for (const Value& index : indices) arguments.push_back({R_NilValue, index});
  if (indices.size() > 1) arguments.push_back({Rf_install("drop"), truth(false)});
  SEXP subset = operation_named(Rf_install("["))->function();
  return x->is_constant() ? translator.fold(subset, arguments)
                          : rearranged(translator, subset, std::move(arguments), {0});
}

// With addresses in place of the columns that vary. On it R shows which rows a result has, and what
// becomes of the other columns.
Value table_stand_in(Translator& translator, const Value& table) {
  if (Rf_inherits(table->outline(), "data.table") != FALSE)
    translator.refuse("the methods of a data.table read their arguments as code");
  const Arguments columns = items_of(translator, table);
  Rcpp::List shell(static_cast<Index>(columns.size()));
  for (Index j = 0; j < shell.size(); ++j) {
    const Value& column = columns[j].value;
    shell[j] = SEXP{
        (column->is_constant() ? column : address_vector(translator, numeric(translator, column)))
            ->object};
  }
  Rf_copyMostAttrib(table->object, named_like(columns, shell));
  return make_constant(shell);
}

// table[rows, columns, drop = FALSE], where a null index takes all.
Value part_of_table(Translator& translator, const Value& table, const Value& rows,
                    const Value& columns) {
  if ((rows && !rows->is_constant()) || (columns && !columns->is_constant()))
    translator.refuse("it compiles only if the choice of rows and columns is fixed");
  const Arguments all = items_of(translator, table);
  Rcpp::List numbers(static_cast<Index>(all.size()));
  for (Index j = 0; j < numbers.size(); ++j) numbers[j] = static_cast<int>(j);
  const Value model = subscripted(translator, table_stand_in(translator, table), {rows, columns});
  const Value chosen = subscripted(translator, make_constant(named_like(all, numbers)), {columns});
  const auto part = [&](Index j) {
    const Value& column = all[Rf_asInteger(VECTOR_ELT(chosen->object, j))].value;
    if (column->is_constant()) return make_constant(VECTOR_ELT(model->object, j));
    if (column->shape.is_array()) return subscripted(translator, column, {rows, nullptr});
    return subscripted(translator, column, {rows});
  };
  return make_table(items_named_like(model->object, part), model->object);
}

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

Value table_subscript(Translator& translator, const Value& table, Arguments& indices, bool single) {
  bool drops = is_base_frame(table->outline()) || single;
  if (indices.size() == 3 && indices[2].name == Rf_install("drop")) {
    drops = translator.flag(indices[2].value, true);
    indices.pop_back();
  }
  const auto is_named = [](const Argument& index) { return index.name != R_NilValue; };
  if (indices.empty() || indices.size() > 2 ||
      std::any_of(indices.begin(), indices.end(), is_named))
    translator.refuse("these indices of a data frame do not compile");
  const Value rows = indices.size() == 2 ? indices[0].value : nullptr;
  const Value columns = indices.back().value;
  if (indices.size() == 1 && columns && columns->shape.is_array())
    translator.refuse("these indices of a data frame do not compile");
  const bool picks_one = columns && columns->is_constant() && Rf_length(columns->outline()) == 1 &&
                         columns->types != kLogical &&
                         !(columns->is_numeric() && Rf_asReal(columns->object) < 1);
  if (indices.size() == 2 && drops && picks_one && !(rows && TYPEOF(rows->outline()) == STRSXP)) {
    Value column = list_member(translator, table, {indices[1]});
    if (column->shape.is_array()) translator.refuse("these indices of a data frame do not compile");
    indices.resize(rows ? 1 : 0);
    return column;
  }
  if (single) translator.refuse("these indices of a data frame do not compile");
  Value part = part_of_table(translator, table, rows, columns);
  drops = drops && indices.size() == 2 && part->items.size() == 1;
  indices.clear();
  return drops ? part->items.front().value : part;
}

Value stacked_tables(Translator& translator, const Call& call) {
  Arguments shells = call.arguments;
  for (Argument& shell : shells) shell.value = table_stand_in(translator, shell.value);
  const Value model = translator.fold(call.operation.function(), shells);
  Arguments columns = constant_items(model->object);
  for (Argument& column : columns) {
    const Value name = make_constant(Rf_ScalarString(PRINTNAME(column.name)));
    Arguments parts;
    for (const Argument& table : call.arguments) {
      parts.push_back({R_NilValue, list_member(translator, table.value, {{R_NilValue, name}})});
      if (parts.back().value->shape.is_array())
        translator.refuse("it does not compile with these columns");
    }
    if (!all_fixed(parts))
      column.value =
          as_column_of(translator, model->object,
                       translator.apply(*operation_named(Rf_install("c")), parts, call.frame));
  }
  return make_table(std::move(columns), model->object);
}

Value data_frame(Translator& translator, const Call& call) {
  Arguments arguments = translator.evaluate_arguments(call.code, call.frame, true);
  if (arguments.size() == 1 && arguments[0].name == R_NilValue && arguments[0].value &&
      arguments[0].value->kind == Kind::Numbers && !arguments[0].value->shape.dimnames.isNULL()) {
    // A matrix, of whose column names R makes syntactic ones.
    const Value table =
        translator.apply(*operation_named(Rf_install("as.data.frame")), arguments, call.frame);
    const Value model = translator.fold(
        call.operation.function(), {{R_NilValue, address_vector(translator, arguments[0].value)}});
    return make_table(
        items_named_like(model->object, [&](Index j) { return table->items[j].value; }),
        model->object);
  }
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
  const bool selects = has_arguments(call.code, {"x", "subset", "select"});
  const bool only_selects =
      TAG(CDR(call.code)) != R_NilValue && has_arguments(call.code, {"x", "select"});
  if (!selects && !only_selects && !has_arguments(call.code, {"x", "subset"}))
    translator.refuse("it does not compile with these arguments");
  Value x = translator.value_of(CAR(call.code), call.frame);
  translator.check_class(x, call.frame);
  const bool has_columns = is_table(x->outline());
  Arguments arguments = {{R_NilValue, x}};
  if (!only_selects) {
    arguments.push_back({R_NilValue, evaluate_with(translator, CADR(call.code),
                                                   has_columns ? x : make_list({}), call.frame)});
    if (!arguments[1].value || arguments[1].value->types != kLogical)
      translator.refuse("a condition is not logical");
  }
  Value columns;
  if (selects || only_selects) {
    // Among the names of the columns, each stands for its position.
    Arguments positions = has_columns ? items_of(translator, x) : Arguments{};
    for (std::size_t j = 0; j < positions.size(); ++j)
      positions[j].value = integer(static_cast<Index>(j) + 1);
    columns = evaluate_with(translator, selects ? CADDR(call.code) : CADR(call.code),
                            make_list(positions), call.frame);
    arguments.push_back({Rf_install("select"), columns});
  }
  const auto is_fixed = [](const Argument& one) { return one.value && one.value->is_constant(); };
  if (is_data(x->outline()) && std::all_of(arguments.begin(), arguments.end(), is_fixed))
    return translator.fold(call.operation.function(), arguments);
  if (x->shape.is_array() || (columns && !has_columns))
    translator.refuse("it does not compile with these arguments");
  const Value rows = only_selects ? nullptr
                                  : translator.apply(*operation_named(Rf_install("which")),
                                                     {arguments[1]}, call.frame);
  if (has_columns) return part_of_table(translator, x, rows, columns);
  return translator.apply(*operation_named(Rf_install(".at")),
                          {{R_NilValue, x}, {R_NilValue, rows}}, call.frame);
}

Value transform(Translator& translator, const Call& call) {
  if (call.code == R_NilValue || TAG(call.code) != R_NilValue)
    translator.refuse("it does not compile with these arguments");
  const Value table = translator.value_of(CAR(call.code), call.frame);
  translator.check_class(table, call.frame);
  if (!is_table(table->outline()) || !is_base_frame(table->outline()))
    translator.refuse("it compiles only on a data frame that is no tibble or data.table");
  Value result = table;
  for (SEXP cell = CDR(call.code); cell != R_NilValue; cell = CDR(cell)) {
    if (TAG(cell) == R_NilValue || may_assign(CAR(cell)))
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
