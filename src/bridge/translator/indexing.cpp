#include <utility>

#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

// The offset that a single, plain, in-range position names, or -1.
Index simple_offset(const Value& x, const Arguments& indices) {
  if (indices.size() != 1 || !indices[0].value || !indices[0].value->is_scalar_constant() ||
      indices[0].value->types == kLogical || indices[0].value->shape.is_array()) {
    return -1;
  }
  const double position = Rf_asReal(indices[0].value->object);
  return position >= 1 && position < static_cast<double>(x->length) + 1
             ? static_cast<Index>(position) - 1
             : -1;
}

// x[3], without the cost of listing all of x's addresses.
Value single_element(Translator& translator, const Value& x, Index offset, bool keeps_name) {
  Shape shape;
  shape.names_known = !keeps_name || x->shape.names_known;
  if (keeps_name && !x->shape.names.isNULL())
    shape.names = Rf_ScalarString(STRING_ELT(x->shape.names, offset));
  const Address address = address_of(translator, x, offset);
  if (x->length > 1 && translator.builder().is_computed(address))
    translator.builder().note_discards();
  return make_numbers({address, 1}, x->types, shape);
}

Value at_fixed_indices(Translator& translator, const Call& call, const Value& x,
                       Arguments indices) {
  const Index offset = x->is_constant() || Rf_length(x->shape.dim) == 1
                           ? -1
                           : simple_offset(numeric(translator, x), indices);
  if (offset >= 0)
    return single_element(translator, x, offset, call.operation.name == std::string("["));
  indices.insert(indices.begin(), {R_NilValue, x});
  if (x->is_constant()) return translator.fold(call.operation.function(), indices);
  return rearranged(translator, call.operation.function(), std::move(indices), {0});
}

}  // namespace

Value subscript(Translator& translator, const Call& call) {
  if (call.code == R_NilValue) translator.refuse("an argument is missing");
  SEXP target = CAR(call.code);
  const bool is_variable = TYPEOF(target) == SYMSXP && target != R_DotsSymbol;
  const Value x =
      is_variable ? translator.peek(target, call.frame) : translator.value_of(target, call.frame);
  Arguments indices = translator.evaluate_arguments(CDR(call.code), call.frame, true);
  if (x->is_constant() && !is_plain(x->object)) numeric(translator, x);
  const Value part = at_fixed_indices(translator, call, x, std::move(indices));
  return x->in_place && part->is_numeric() ? copy_of(translator, part, false) : part;
}

}  // namespace optimlab::translator
