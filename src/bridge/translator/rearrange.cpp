// Functions that only move elements about. R itself runs them on vectors of addresses, so every
// rule about names, dimensions and recycling is R's own, and the program gets no instruction.
#include <algorithm>
#include <numeric>
#include <utility>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Value from_address_vector(Translator& translator, const Value& result, Types types,
                          bool names_known) {
  if (result->is_constant() && result->object.isNULL()) return result;
  const Rcpp::IntegerVector codes(numeric(translator, result)->object);
  std::vector<Address> addresses(codes.begin(), codes.end());
  for (Address& address : addresses) {
    if (address == NA_INTEGER || address == 0) {
      address = translator.builder().constant(address == 0 ? 0 : kNaN).start;
    } else {
      --address;
    }
  }
  return from_addresses(std::move(addresses), types,
                        names_known ? result->shape : with_unknown_names(result->shape));
}

// The same for lists: R moves the numbers of the elements.
Value rearranged_list(Translator& translator, SEXP function, Arguments arguments,
                      const std::vector<std::size_t>& data) {
  const bool joins = function == operation_named(Rf_install("c"))->function();
  // A list that grows in a loop is joined here, as handing it to R each time would be slow.
  const auto is_bare_list = [](const Argument& part) {
    return part.name == R_NilValue && part.value && part.value->kind == Kind::List &&
           part.value->object.isNULL();
  };
  if (joins && std::all_of(arguments.begin(), arguments.end(), is_bare_list)) {
    Arguments items;
    for (const Argument& part : arguments)
      items.insert(items.end(), part.value->items.begin(), part.value->items.end());
    translator.spend(static_cast<Index>(items.size()) / kItemsPerEffort);
    return make_list(std::move(items));
  }
  std::vector<Value> elements;
  for (const std::size_t position : data) {
    Value& value = arguments[position].value;
    if (!value) translator.refuse("an argument is missing");
    if (value->is_constant() && value->object.isNULL()) continue;
    const bool fits = is_list(value) ? !is_table(value->outline()) || (joins && position > 0)
                                     : value->shape.names_known && !has_methods(value->shape) &&
                                           Rf_isObject(value->outline()) == FALSE;
    if (!fits || Rf_isArray(value->outline()) != FALSE)
      translator.refuse("it does not compile on this list");
    const Arguments items = items_of(translator, value);
    Rcpp::List numbers(static_cast<Index>(items.size()));
    for (Index i = 0; i < numbers.size(); ++i) {
      numbers[i] = static_cast<int>(elements.size());
      elements.push_back(items[i].value);
    }
    value = make_constant(named_like(items, numbers));
  }
  translator.spend(static_cast<Index>(elements.size()) / kItemsPerEffort);
  const Value result = translator.fold(function, arguments);
  if (!is_list(result) || Rf_isArray(result->outline()) != FALSE)
    translator.refuse("it does not compile on a list");
  Arguments items = constant_items(result->object);
  for (Argument& item : items) {
    if (item.value->object.isNULL()) continue;
    if (!item.value->is_scalar_constant()) translator.refuse("it does not compile on a list");
    item.value = elements[Rf_asInteger(item.value->object)];
  }
  return make_list(std::move(items));
}

}  // namespace

// Addresses count from 1 here, so that a 0 filled in by R, as diag() does, can mean zero.
Value address_vector(Translator& translator, const Value& value) {
  Rcpp::IntegerVector addresses = Rcpp::no_init(value->length);
  if (value->scattered.empty()) {
    std::iota(addresses.begin(), addresses.end(), span_of(translator, value).start + 1);
  } else {
    std::transform(value->scattered.begin(), value->scattered.end(), addresses.begin(),
                   [](Address address) { return address + 1; });
  }
  apply_shape(value->shape, addresses);
  return make_constant(addresses);
}

Value rearranged(Translator& translator, SEXP function, Arguments arguments,
                 const std::vector<std::size_t>& data) {
  for (const std::size_t position : data) {
    if (arguments[position].value && is_list(arguments[position].value))
      return rearranged_list(translator, function, std::move(arguments), data);
  }
  const auto is = [&](const char* name) {
    return function == operation_named(Rf_install(name))->function();
  };
  const bool drops_class =
      is("c") || is("matrix") || (is("[") && arguments.size() == 2 && arguments[1].value);
  bool dense = false;
  Types types = kLogical;
  bool names_known = true;
  bool computed = false;
  Index elements = 0;
  for (const std::size_t position : data) {
    Value& value = arguments[position].value;
    if (value && value->is_constant() && value->object.isNULL()) continue;
    types = promote(types, numeric(translator, value)->types);
    names_known = names_known && value->shape.names_known;
    if (value->shape.genre == Genre::Unknown && !drops_class)
      translator.refuse("the class of a vector is not known");
    dense = dense || value->shape.genre == Genre::Dense;
    elements += value->length;
    computed = computed || !value->scattered.empty() ||
               (value->length > 0 && !value->is_constant() &&
                translator.builder().is_computed(value->span.start));
    value = address_vector(translator, value);
  }
  for (Argument& argument : arguments) {
    argument.value = settled(argument.value);
    const bool by_name = argument.value && TYPEOF(argument.value->outline()) == STRSXP;
    if (by_name && !names_known) translator.refuse("the names of a vector depend on x");
  }
  if (translator.unrolling > 1) translator.spend(elements / kElementsPerEffort);
  Value result =
      from_address_vector(translator, translator.fold(function, arguments), types, names_known);
  if (computed && result->length < elements) translator.builder().note_discards();
  if (!dense || !result->shape.is_array() || is("as.matrix")) return result;
  Shape shape = result->shape;
  shape.genre = Genre::Dense;
  return recast(result, types, shape);
}

// The data must come first, unnamed or under the name of the function's first formal.
Value rearrange_first(Translator& translator, const Call& call) {
  SEXP function = call.operation.function();
  SEXP first_formal = TYPEOF(function) == CLOSXP ? TAG(closure_formals(function)) : Rf_install("x");
  const std::optional<Matched> matched =
      match_arguments({first_formal, R_DotsSymbol}, call.arguments);
  if (!matched || !matched->front() || matched->front() != call.arguments.front().value) {
    translator.refuse("it does not compile with these arguments");
  }
  if (call.operation.name == std::string("as.matrix") && is_table(matched->front()->object))
    return cells_of(translator, matched->front());
  if (call.operation.name == std::string("diag") && call.arguments.size() == 1 &&
      matched->front()->length == 1 && !matched->front()->shape.is_array()) {
    translator.refuse("the size of its result depends on x");
  }
  return rearranged(translator, function, call.arguments, {0});
}

Value as_double(Translator& translator, const Call& call) {
  const Value x = numeric_or_masked(translator, translator.match(call, {"x"})[0]);
  if (call.operation.name == std::string("as.vector")) return recast(x, x->types, {});
  return recast(counted(translator, x), kDouble, {});
}

Value rearrange_all(Translator& translator, const Call& call) {
  const auto is_frame = [](const Argument& one) {
    return one.value && is_table(one.value->outline());
  };
  if (call.operation.name == std::string("rbind") && !call.arguments.empty() &&
      std::all_of(call.arguments.begin(), call.arguments.end(), is_frame))
    return stacked_tables(translator, call);
  std::vector<std::size_t> data;
  for (std::size_t i = 0; i < call.arguments.size(); ++i) {
    SEXP name = call.arguments[i].name;
    if (name != Rf_install("use.names") && name != Rf_install("recursive") &&
        name != Rf_install("deparse.level"))
      data.push_back(i);
  }
  Value result = rearranged(translator, call.operation.function(), call.arguments, data);
  // cbind() and rbind() take names from how their arguments were written.
  return result->shape.is_array() ? recast(result, result->types, with_unknown_names(result->shape))
                                  : result;
}

}  // namespace optimlab::translator
