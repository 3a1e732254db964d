#include <algorithm>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/positions.h"

namespace optimlab::translator {

namespace {

// x[index] for plain positions within a plain x, at a cost that does not grow with x. Else null.
Value at_plain_positions(Translator& translator, const Value& x, const Arguments& indices) {
  const Value index = indices.size() == 1 ? indices[0].value : nullptr;
  if (!index || index->types != kInteger || index->length == 0 || index->shape.is_array() ||
      !x->shape.names.isNULL() || x->shape.is_array() || x->shape.genre != Genre::Plain) {
    return nullptr;
  }
  std::vector<Address> addresses(index->length);
  for (Index i = 0; i < index->length; ++i) {
    const int position = INTEGER_ELT(index->object, i);
    if (position < 1 || position > x->length) return nullptr;
    addresses[i] = address_of(translator, x, position - 1);
  }
  if (!x->scattered.empty() || translator.builder().is_computed(x->span.start))
    translator.builder().note_discards();
  if (translator.unrolling > 1) translator.spend(index->length / kElementsPerEffort);
  return from_addresses(std::move(addresses), x->types, x->shape);
}

// The offsets that a fixed index picks along one axis of an array. Empty if any is out of range.
std::vector<Index> offsets_along(Translator& translator, const Value& x, int axis,
                                 const Value& index) {
  const Index extent = x->shape.extent(axis);
  if (index && index->is_scalar_constant() && index->types != kLogical) {
    const double position = Rf_asReal(index->object);
    if (position >= 1 && position <= extent) return {static_cast<Index>(position) - 1};
  }
  Rcpp::IntegerVector all = Rcpp::no_init(extent);
  std::iota(all.begin(), all.end(), 0);
  if (!index) return {all.begin(), all.end()};
  if (!x->shape.dimnames.isNULL())
    Rf_setAttrib(all, R_NamesSymbol, VECTOR_ELT(x->shape.dimnames, axis));
  const Rcpp::IntegerVector picked(
      translator.fold(Rf_install("["), {{R_NilValue, make_constant(all)}, {R_NilValue, index}})
          ->object);
  if (std::find(picked.begin(), picked.end(), NA_INTEGER) != picked.end()) return {};
  return {picked.begin(), picked.end()};
}

// x[i, j, ...] for a large plain array, at a cost that does not grow with it. Else null.
Value at_plain_cells(Translator& translator, SEXP subset, const Value& x, Arguments indices) {
  const int rank = Rf_length(x->shape.dim);
  const auto is_plain_index = [](const Argument& index) {
    return index.name == R_NilValue &&
           (!index.value || (TYPEOF(index.value->outline()) == STRSXP) ||
            (index.value->is_numeric() && Rf_isObject(index.value->outline()) == FALSE));
  };
  if (x->length < kElementsPerEffort || rank < 2 || rank != static_cast<int>(indices.size()) ||
      x->shape.genre != Genre::Plain || !x->shape.names_known || !x->shape.names.isNULL() ||
      !std::all_of(indices.begin(), indices.end(), is_plain_index)) {
    return nullptr;
  }
  std::vector<Index> cells{0};
  Rcpp::IntegerVector extents(rank);
  Rcpp::List labels(rank);
  for (Index axis = 0, stride = 1; axis < rank; stride *= x->shape.extent(axis++)) {
    const std::vector<Index> offsets = offsets_along(translator, x, axis, indices[axis].value);
    if (offsets.empty() || offsets.size() * cells.size() > static_cast<std::size_t>(x->length))
      return nullptr;
    extents[axis] = static_cast<int>(offsets.size());
    const std::vector<Index> earlier = std::exchange(cells, {});
    for (const Index offset : offsets) {
      for (const Index cell : earlier) cells.push_back(cell + stride * offset);
    }
    if (x->shape.dimnames.isNULL() || VECTOR_ELT(x->shape.dimnames, axis) == R_NilValue) continue;
    const Rcpp::CharacterVector own(extents[axis]);
    for (Index k = 0; k < own.size(); ++k)
      SET_STRING_ELT(own, k, STRING_ELT(VECTOR_ELT(x->shape.dimnames, axis), offsets[k]));
    labels[axis] = own;
  }
  std::vector<Address> addresses;
  addresses.reserve(cells.size());
  for (const Index cell : cells) addresses.push_back(address_of(translator, x, cell));
  if (!x->scattered.empty() || translator.builder().is_computed(x->span.start))
    translator.builder().note_discards();
  Shape shape;
  if (cells.size() == 1 && x->shape.dimnames.isNULL())
    return from_addresses(std::move(addresses), x->types, shape);
  // R itself then drops the axes of length 1.
  shape.dim = extents;
  if (!x->shape.dimnames.isNULL()) {
    Rf_setAttrib(labels, R_NamesSymbol, Rf_getAttrib(x->shape.dimnames, R_NamesSymbol));
    shape.dimnames = labels;
  }
  for (Argument& index : indices) index.value = nullptr;
  indices.insert(indices.begin(),
                 {R_NilValue, from_addresses(std::move(addresses), x->types, shape)});
  return rearranged(translator, subset, std::move(indices), {0});
}

// R has to keep a class or a name, and takes an index that is a datum without tying the program to
// it.
bool needs_no_fold(const Value& x, const Arguments& indices) {
  return x->is_numeric() && Rf_isObject(x->outline()) == FALSE &&
         Rf_getAttrib(x->outline(), R_NamesSymbol) == R_NilValue && indices.size() == 1 &&
         indices[0].value && !indices[0].value->object.is_free();
}

Value at_fixed_indices(Translator& translator, const Call& call, const Value& x, Arguments indices,
                       bool single) {
  const Index offset = x->is_constant() && !needs_no_fold(x, indices)
                           ? -1
                           : simple_offset(numeric(translator, x), indices);
  if (offset >= 0 && x->is_constant()) return element_of(translator, x, offset);
  if (offset >= 0) {
    Shape shape;
    shape.names_known = single || x->shape.names_known;
    if (!single && !x->shape.names.isNULL())
      shape.names = Rf_ScalarString(STRING_ELT(x->shape.names, offset));
    return recast(element_of(translator, x, offset), x->types, shape);
  }
  if (Value part =
          single || x->is_constant() ? nullptr : at_plain_positions(translator, x, indices))
    return part;
  if (Value part = single || x->is_constant()
                       ? nullptr
                       : at_plain_cells(translator, call.operation.function(), x, indices))
    return part;
  indices.insert(indices.begin(), {R_NilValue, x});
  if (x->is_constant()) return translator.fold(call.operation.function(), indices);
  return rearranged(translator, call.operation.function(), std::move(indices), {0});
}

// As the times are among the output of ode(). This reads placed data, which costs nothing in a
// program with routines, as that is not reused anyway.
Value constant_if_fixed(Translator& translator, const Value& value) {
  if (value->kind != Kind::Numbers || value->types != kDouble || !value->shape.names_known)
    return value;
  std::vector<double> known;
  for (Index i = 0; i < value->length; ++i) {
    const double* number = translator.builder().constant_at(address_of(translator, value, i));
    if (number == nullptr) return value;
    known.push_back(*number);
  }
  translator.captures().stop_recording();
  return typed_constant(Rcpp::NumericVector(known.begin(), known.end()), kDouble, value->shape);
}

Value at_varying_indices(Translator& translator, const Value& x, const Arguments& indices,
                         bool single) {
  if (const Value mask = single ? nullptr : mask_in(translator, numeric(translator, x), indices)) {
    const Value all = x->in_place ? copy_of(translator, x, false) : x;
    return masked(make_numbers(span_of(translator, all), x->types, with_unknown_names({})), mask);
  }
  const Value positions = positions_in(translator, numeric(translator, x), indices);
  if (single && positions->length != 1) translator.refuse("these indices do not compile");
  const Span array = span_of(translator, x);
  const Span part = translator.builder().load(array, span_of(translator, positions), x->in_place);
  return make_numbers(part, x->types, single ? Shape{} : positions->shape);
}

Value assign_where(Translator& translator, const Value& y, const Value& mask, const Value& value) {
  if (value->mask ? !same_mask(translator, value->mask, mask) : value->length != 1) {
    translator.refuse("the length of a vector depends on x");
  }
  const Span old = span_of(translator, y->in_place ? copy_of(translator, y, false) : y);
  const Span chosen = translator.builder().select(mask->span, span_of(translator, value), old);
  return make_numbers(chosen, promote(y->types, value->types), y->shape);
}

Value assign_in_place(Translator& translator, Value y, const Arguments& indices, const Value& value,
                      bool owned) {
  const Value positions = positions_in(translator, y, indices);
  if (value->length != 1 && value->length != positions->length)
    translator.refuse("the lengths do not fit");
  if (!owned) y = copy_of(translator, y, true);
  const Span places = span_of(translator, positions);
  translator.builder().store(y->span, places, span_of(translator, value));
  const Types types = promote(y->types, value->types);
  return types == y->types ? y : recast(y, types, y->shape);
}

// What `y` becomes when `value` is assigned to `target`, a call such as y[i].
Value with_part_replaced(Translator& translator, SEXP target, Value y, bool owned,
                         const Value& value, Frame& frame) {
  const std::string name = std::string(symbol_name(CAR(target))) + "<-";
  const Value function = translator.find_function(Rf_install(name.c_str()), frame);
  const Operation* operation = function->is_constant()
                                   ? translator.operation_behind(function, Rf_install(name.c_str()))
                                   : nullptr;
  if (operation == nullptr || operation->name != name || value->kind == Kind::Unsettled)
    translator.refuse("this form of assignment does not compile");
  translator.check_class(y, frame);
  const bool is_null = y->is_constant() && y->object.isNULL();
  if (name == "$<-") {
    if (!is_list(y) && !is_null) translator.refuse("it does not work on a list");
    const Value key =
        make_constant(Rf_ScalarString(PRINTNAME(member_name(translator, CADDR(target)))));
    return with_member(translator, y, key, value);
  }
  Arguments arguments = translator.evaluate_arguments(CDDR(target), frame, true);
  if (name == "[[<-" && is_list(y) && arguments.size() == 1) {
    // Its only holders are then the variable that is being assigned, the caller and `y`.
    const bool spent = owned && y->kind == Kind::List && y.use_count() == 3;
    return with_member(translator, y, arguments[0].value, value, spent);
  }

  const bool subscripts = name == "[<-" || name == "[[<-";
  if (subscripts && (y->in_place || !all_fixed(arguments))) {
    numeric(translator, y);
    if (const Value mask = name == "[<-" ? mask_in(translator, y, arguments) : nullptr) {
      return assign_where(translator, y, mask, numeric_or_masked(translator, value));
    }
    return assign_in_place(translator, y, arguments, numeric(translator, value), owned);
  }
  if (y->in_place) y = copy_of(translator, y, false);
  arguments.insert(arguments.begin(), {R_NilValue, y});
  arguments.push_back({Rf_install("value"), settled(value)});
  if (operation->handler != nullptr)
    return translator.apply(*operation, std::move(arguments), frame);
  if (all_fixed(arguments)) return translator.fold(operation->function(), arguments);
  if (!subscripts && name != "diag<-")
    return rearranged(translator, operation->function(), std::move(arguments), {0});
  const std::size_t last = arguments.size() - 1;
  if (name != "[<-" || !is_list(y)) {
    arguments[last].value = without_attributes(translator, numeric(translator, value));
    if (name == "[[<-" || !is_null) numeric(translator, y);
  }
  return rearranged(translator, operation->function(), std::move(arguments), {0, last});
}

}  // namespace

// Without the cost of listing all of x's addresses.
Value element_of(Translator& translator, const Value& x, Index offset) {
  if (x->is_constant()) {
    const auto fetch = [offset](const Origin& origin) {
      SEXP all = origin.operand(0);
      if (TYPEOF(all) == REALSXP) return Rf_ScalarReal(REAL_ELT(all, offset));
      return TYPEOF(all) == INTSXP ? Rf_ScalarInteger(INTEGER_ELT(all, offset))
                                   : Rf_ScalarLogical(LOGICAL_ELT(all, offset));
    };
    return translator.captures().compute({fetch}, {numeric(translator, x)}, offset + 1);
  }
  const Address address = address_of(translator, x, offset);
  if (x->length > 1 && translator.builder().is_computed(address))
    translator.builder().note_discards();
  return make_numbers({address, 1}, x->types);
}

Value subscript(Translator& translator, const Call& call) {
  if (call.code == R_NilValue) translator.refuse("an argument is missing");
  SEXP target = CAR(call.code);
  const bool is_variable =
      TYPEOF(target) == SYMSXP && target != R_DotsSymbol && target != R_MissingArg;
  Value x =
      is_variable ? translator.peek(target, call.frame) : translator.value_of(target, call.frame);
  Arguments indices = Rf_inherits(x->outline(), "data.table") != FALSE
                          ? translator.evaluate_for_package(CDR(call.code), call.frame)
                          : translator.evaluate_arguments(CDR(call.code), call.frame, true);
  if (x->kind == Kind::Deferred || (x->inert && !is_list(x)))
    return part_in_r(translator, call, x, std::move(indices));
  const bool single = call.operation.name == std::string("[[");
  translator.check_class(x, call.frame);
  if (single) x = without_list_class(translator, x, call.frame);
  if (single && indices.size() == 1 &&
      (is_list(x) || x->kind == Kind::Scope || TYPEOF(x->outline()) == ENVSXP))
    return list_member(translator, x, indices);
  const bool folds = x->is_constant() && is_data(x->outline()) && all_fixed(indices);
  if (is_table(x->outline()) && !folds) {
    x = table_subscript(translator, x, indices, single);
    if (indices.empty()) return x;
  } else if (is_list(x) && !folds && !single) {
    indices.insert(indices.begin(), {R_NilValue, x});
    return rearranged(translator, call.operation.function(), std::move(indices), {0});
  }
  if (!all_fixed(indices)) return at_varying_indices(translator, x, indices, single);
  if (x->is_constant() && !is_data(x->outline())) numeric(translator, x);
  const Value part = at_fixed_indices(translator, call, x, std::move(indices), single);
  if (x->in_place && part->is_numeric()) return copy_of(translator, part, false);
  return translator.builder().call_count() > 0 ? constant_if_fixed(translator, part) : part;
}

void assign_into(Translator& translator, SEXP target, const Value& value, Frame& frame) {
  if (TYPEOF(target) == SYMSXP && target != R_DotsSymbol && target != R_MissingArg) {
    translator.assign(target, value, frame);
    return;
  }
  if (TYPEOF(target) != LANGSXP || TYPEOF(CAR(target)) != SYMSXP || CADR(target) == R_MissingArg)
    translator.refuse("this form of assignment does not compile");
  SEXP whole = CADR(target);
  const bool is_variable = TYPEOF(whole) == SYMSXP;
  const Value y = is_variable ? translator.peek(whole, frame) : translator.value_of(whole, frame);
  const bool owned =
      is_variable && (y->in_place || y->kind == Kind::List) && frame.variables.find(whole) == y;
  Value changed = with_part_replaced(translator, target, y, owned, value, frame);
  // Only a variable may own memory.
  if (!is_variable && changed->in_place) changed = copy_of(translator, changed, false);
  assign_into(translator, whole, changed, frame);
}

// which(), whose length depends on x.
Value which(Translator& translator, const Call& call) {
  const Value x = numeric(translator, translator.match(call, {"x"})[0]);
  if (x->types != kLogical) translator.refuse("a condition is not logical");
  const Value flags = make_numbers(span_of(translator, x), kLogical);
  const Value known = map(translator, Op::Not, map(translator, Op::IsNa, flags));
  const Value all = translator.fold(Rf_install("seq_len"), {{R_NilValue, integer(x->length)}});
  auto positions = std::make_shared<Datum>(
      *make_numbers(span_of(translator, all), kInteger, with_unknown_names({})));
  positions->mask = map(translator, Op::And, flags, known);
  positions->lists_mask = true;
  return positions;
}

}  // namespace optimlab::translator
