#include <string>
#include <utility>

#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/positions.h"

namespace optimlab::translator {

namespace {

Value at_fixed_indices(Translator& translator, const Call& call, const Value& x, Arguments indices,
                       bool single) {
  const Index offset = x->is_constant() ? -1 : simple_offset(numeric(translator, x), indices);
  if (offset >= 0) {
    Shape shape;
    shape.names_known = single || x->shape.names_known;
    if (!single && !x->shape.names.isNULL())
      shape.names = Rf_ScalarString(STRING_ELT(x->shape.names, offset));
    return recast(element_of(translator, x, offset), x->types, shape);
  }
  indices.insert(indices.begin(), {R_NilValue, x});
  if (x->is_constant()) return translator.fold(call.operation.function(), indices);
  return rearranged(translator, call.operation.function(), std::move(indices), {0});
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

}  // namespace

// Without the cost of listing all of x's addresses.
Value element_of(Translator& translator, const Value& x, Index offset) {
  if (x->is_constant())
    return translator.fold(Rf_install("[["), {{R_NilValue, x}, {R_NilValue, integer(offset + 1)}});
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
  const Value x =
      is_variable ? translator.peek(target, call.frame) : translator.value_of(target, call.frame);
  Arguments indices = translator.evaluate_arguments(CDR(call.code), call.frame, true);
  const bool single = call.operation.name == std::string("[[");
  if (single && indices.size() == 1 && (is_list(x) || TYPEOF(x->object) == ENVSXP))
    return list_member(translator, x, indices);
  if (!all_fixed(indices)) return at_varying_indices(translator, x, indices, single);
  if (x->is_constant() && !is_plain(x->object)) numeric(translator, x);
  const Value part = at_fixed_indices(translator, call, x, std::move(indices), single);
  return x->in_place && part->is_numeric() ? copy_of(translator, part, false) : part;
}

Value replaced(Translator& translator, SEXP target, const Value& value, Frame& frame) {
  const std::string name = std::string(symbol_name(CAR(target))) + "<-";
  const Value function = translator.find_function(Rf_install(name.c_str()), frame);
  const Operation* operation =
      function->is_constant() ? operation_for(function->object, Rf_install(name.c_str())) : nullptr;
  if (operation == nullptr || operation->name != name)
    translator.refuse("this form of assignment does not compile");
  SEXP variable = CADR(target);
  Value y = translator.peek(variable, frame);
  Arguments arguments = translator.evaluate_arguments(CDDR(target), frame, true);

  const bool subscripts = name == "[<-" || name == "[[<-";
  if (subscripts && (y->in_place || !all_fixed(arguments))) {
    numeric(translator, y);
    if (const Value mask = name == "[<-" ? mask_in(translator, y, arguments) : nullptr) {
      return assign_where(translator, y, mask, numeric_or_masked(translator, value));
    }
    const bool owned = y->in_place && frame.variables.find(variable) == y;
    return assign_in_place(translator, y, arguments, numeric(translator, value), owned);
  }
  if (y->in_place) y = copy_of(translator, y, false);
  arguments.insert(arguments.begin(), {R_NilValue, y});
  arguments.push_back({Rf_install("value"), value});
  if (all_fixed(arguments)) return translator.fold(operation->function(), arguments);
  if (!subscripts && name != "diag<-")
    return rearranged(translator, operation->function(), std::move(arguments), {0});
  const std::size_t last = arguments.size() - 1;
  arguments[last].value = without_attributes(translator, numeric(translator, value));
  if (name == "[[<-") numeric(translator, y);
  return rearranged(translator, operation->function(), std::move(arguments), {0, last});
}

}  // namespace optimlab::translator
