// Functions that ask about the attributes or the type of a value. R answers them for a stand-in.
#include <algorithm>
#include <string_view>
#include <vector>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Value list_stand_in(const Value& list) {
  const Rcpp::List shell =
      named_like(list->items, Rcpp::List(static_cast<Index>(list->items.size())));
  if (!list->object.isNULL()) Rf_copyMostAttrib(list->object, shell);
  return make_constant(shell);
}

// The program does not track the attributes that is.vector() minds, so it knows only those of x.
bool is_part_of_point(Translator& translator, const Value& value) {
  const std::vector<Address> addresses = addresses_of(translator, value);
  return std::all_of(addresses.begin(), addresses.end(), [&](Address address) {
    return address < translator.builder().inputs().length;
  });
}

}  // namespace

Value stand_in(Translator& translator, const Call& call) {
  const Value& x = numeric(translator, call.arguments[0].value);
  if (x->shape.genre == Genre::Unknown || x->shape.genre == Genre::Dense)
    translator.refuse("the class of a vector is not known");
  return address_vector(translator, x);
}

// nrow(), names() and the like.
Value measure(Translator& translator, const Call& call) {
  Arguments arguments = call.arguments;
  const std::string_view name = call.operation.name;
  if (arguments.empty() || !arguments[0].value)
    translator.refuse("it does not compile with these arguments");
  Value& x = arguments[0].value;
  if (is_list(x) && Rf_isArray(x->outline()) == FALSE) {
    x = list_stand_in(opened_list(translator, x));
    return translator.fold(call.operation.function(), arguments);
  }
  if (name.find("names") != std::string_view::npos && !numeric(translator, x)->shape.names_known)
    translator.refuse("the names of a vector depend on x");
  x = address_vector(translator, numeric(translator, x));
  return translator.fold(call.operation.function(), arguments);
}

// is.logical(), is.list() and the like.
Value type_test(Translator& translator, const Call& call) {
  const Value x = translator.match(call, {"x"})[0];
  const std::string_view name = call.operation.name;
  if (is_function(x) && Rf_isObject(x->outline()) == FALSE && name != "class")
    return truth(name == "is.function");
  if (name == "is.function") return truth(is_function(x));
  if (x->kind == Kind::List)
    return translator.fold(call.operation.function(), {{R_NilValue, list_stand_in(x)}});
  if (x->is_constant() && TYPEOF(x->outline()) == VECSXP && name != "is.numeric")
    return make_constant(call_r(call.operation.function(), {x->object}));

  if (numeric_or_masked(translator, x)->shape.genre == Genre::Dense)
    translator.refuse("the class of a vector is not known");
  if (name == "is.matrix") return truth(x->shape.is_matrix());
  if (name == "is.array") return truth(x->shape.is_array());
  if (name == "is.vector") {
    if (x->shape.is_array()) return truth(false);
    if (x->shape.genre != Genre::Plain || !is_part_of_point(translator, x))
      translator.refuse("the attributes of a vector are not known");
  }
  if (name == "class") {
    if (translator.met_classed_numbers || x->shape.genre != Genre::Plain)
      translator.refuse("the class of a vector is not known");
    if (x->shape.is_array())
      return translator.fold(call.operation.function(),
                             {{R_NilValue, address_vector(translator, x)}});
  }
  Value answer;
  for (const Types type : {kLogical, kInteger, kDouble}) {
    if ((x->types & type) == 0) continue;
    const Value sample = typed_constant(Rcpp::NumericVector(1), type, {});
    const Value one = translator.fold(call.operation.function(), {{R_NilValue, sample}});
    if (answer && !same_object(answer->object, one->object))
      translator.refuse("the type of a value depends on x");
    answer = one;
  }
  return answer;
}

Value is_null(Translator& translator, const Call& call) {
  const Value x = translator.match(call, {"x"})[0];
  return truth(x->is_constant() && x->object.isNULL());
}

}  // namespace optimlab::translator
