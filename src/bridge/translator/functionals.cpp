#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"
#include "bridge/translator/rolled_loop.h"

namespace optimlab::translator {

namespace {

using Mapper = std::function<Value(const Value&)>;

Shape simplified_shape(Index each, Index count, bool names_known) {
  Shape shape;
  if (each > 1) shape.dim = Rcpp::IntegerVector::create(each, count);
  shape.names_known = names_known;
  return shape;
}

// The result of sapply() with its names, if the parts are constants or single numbers. Else null.
Value simplified_exactly(Translator& translator, const Arguments& results, Frame& frame) {
  const Value all = settled(make_list(results));
  if (all->is_constant() && is_data(all->outline()) && !results.empty())
    return translator.fold(Rf_install("simplify2array"),
                           {{R_NilValue, all}, {R_NilValue, truth(false)}});
  const auto is_single = [](const Argument& result) {
    return result.value->is_numeric() && result.value->length == 1 && !result.value->mask;
  };
  if (results.empty() || !std::all_of(results.begin(), results.end(), is_single)) return nullptr;
  return translator.apply(*operation_named(Rf_install("unlist")), {{R_NilValue, all}}, frame);
}

// Whether the results are numbers or NULL, and of different lengths, so that they stay a list.
bool is_ragged(const Arguments& results) {
  const auto is_vector = [](const Argument& result) {
    const Value& value = result.value;
    return value->is_numeric() ? !value->mask : value->is_constant() && value->object.isNULL();
  };
  const auto differs = [&](const Argument& result) {
    return result.value->length != results.front().value->length;
  };
  return std::all_of(results.begin(), results.end(), is_vector) &&
         std::any_of(results.begin(), results.end(), differs);
}

Value simplified(Translator& translator, Arguments results, Frame& frame, bool names_known) {
  if (results.empty()) translator.refuse("it runs over nothing");
  const Index each = numeric(translator, results.front().value)->length;
  for (Argument& result : results) {
    if (numeric(translator, result.value)->length != each || each == 0)
      translator.refuse("its results differ in length");
    names_known = names_known && result.name == R_NilValue && same_names(result.value->shape, {});
    result = {R_NilValue, without_attributes(translator, result.value)};
  }
  const Shape shape = simplified_shape(each, static_cast<Index>(results.size()), names_known);
  const Value all = translator.apply(*operation_named(Rf_install("c")), std::move(results), frame);
  if (all->is_constant() && names_known)
    return typed_constant(Rcpp::NumericVector(all->object), all->types, shape);
  return make_numbers(span_of(translator, all), all->types, shape);
}

Value rolled(Translator& translator, Frame& frame, SEXP key, const Value& x, const Mapper& mapper) {
  Builder& builder = translator.builder();
  const Span elements = span_of(translator, x);
  RolledLoop loop(translator, frame, key, R_NilValue);
  Value all;
  loop.run_counted(integer(1), integer(x->length), number(1), [&](const Value& counter) {
    const Value one = numeric(
        translator, mapper(make_numbers(builder.load(elements, counter->span, false), x->types)));
    if (one->length != 1) translator.refuse("its results are not single numbers");
    const bool names_known = same_names(x->shape, {}) && same_names(one->shape, {});
    all = make_numbers(builder.allocate(x->length), one->types,
                       simplified_shape(1, x->length, names_known));
    builder.store(all->span, counter->span, span_of(translator, one));
    return true;
  });
  all = copy_of(translator, all, false);
  loop.precompute(&all);
  return all;
}

}  // namespace

// lapply(), sapply() and vapply()
Value apply_to_each(Translator& translator, const Call& call) {
  const std::string name = call.operation.name;
  Matched arguments =
      name == "vapply"   ? translator.match(call, {"X", "FUN", "FUN.VALUE", "...", "USE.NAMES"})
      : name == "sapply" ? translator.match(call, {"X", "FUN", "...", "simplify", "USE.NAMES"})
                         : translator.match(call, {"X", "FUN", "..."});
  const bool is_factor = Rf_isFactor(arguments[0]->outline()) != FALSE;
  const Value x = is_factor ? translator.fold(Rf_install("as.list"), {{R_NilValue, arguments[0]}})
                            : arguments[0];
  const Value function = translator.as_function(arguments[1], call.frame);
  const Mapper mapper = [&](const Value& element) {
    Arguments passed = arguments[name == "vapply" ? 3 : 2]->items;
    passed.insert(passed.begin(), {R_NilValue, element});
    Value result = translator.apply(function, std::move(passed), call.frame);
    if (!result || result->kind == Kind::Unsettled)
      translator.refuse("the size or type of a result depends on x");
    return result;
  };
  const bool as_list =
      name == "lapply" || (name == "sapply" && !translator.flag(arguments[3], true));
  const bool uses_names = name != "lapply" && translator.flag(arguments[4], true);

  Value result;
  const bool is_long = x->is_numeric() && numeric(translator, x)->length > 1 &&
                       x->length * translator.unrolling > kMostUnrolled;
  if (!as_list && is_long && may_roll(translator, translator.blamed())) {
    result = rolled(translator, call.frame, translator.blamed(), x, mapper);
  } else {
    if (as_list && !x->shape.names_known) translator.refuse("the names of a vector depend on x");
    Arguments items = items_of(translator, x);
    if (uses_names && TYPEOF(x->outline()) == STRSXP &&
        Rf_getAttrib(x->object, R_NamesSymbol) == R_NilValue) {
      for (Argument& item : items) {
        SEXP text = STRING_ELT(item.value->object, 0);
        if (CHAR(text)[0] != '\0') item.name = Rf_installTrChar(text);
      }
    }
    const Index times = translator.unrolling * static_cast<Index>(items.size());
    const Restore<Index> unrolling(translator.unrolling, std::min(times, kMostUnrolled + 1));
    for (Argument& item : items) item.value = mapper(item.value);
    if (as_list || (name == "sapply" && x->shape.names_known && is_ragged(items)))
      return make_list(std::move(items));
    if (name == "sapply" && x->shape.names_known)
      result = simplified_exactly(translator, items, call.frame);
    if (result) return result;
    result = simplified(translator, std::move(items), call.frame,
                        same_names(x->shape, {}) && TYPEOF(x->outline()) != STRSXP);
  }
  if (name == "sapply") return result;

  const Value& model = numeric(translator, arguments[2]);
  const Index each = result->shape.is_matrix() ? result->shape.extent(0) : 1;
  if (model->length != each || promote(model->types, result->types) != model->types ||
      model->shape.is_array()) {
    translator.refuse("its results do not match `FUN.VALUE`");
  }
  if (model->types == result->types && model->shape.names.isNULL()) return result;
  return make_numbers(span_of(translator, result), model->types, with_unknown_names(result->shape));
}

Value do_call(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"what", "args"});
  if (!arguments[1] || !is_list(arguments[1])) translator.refuse("its arguments are not a list");
  Arguments items = items_of(translator, arguments[1]);
  for (const Argument& item : items) {
    // do.call() would evaluate a piece of code that is among them.
    if (item.value->is_constant() &&
        (TYPEOF(item.value->outline()) == LANGSXP || TYPEOF(item.value->outline()) == SYMSXP)) {
      translator.refuse("an argument is unevaluated code");
    }
  }
  return translator.apply(translator.as_function(arguments[0], call.frame), std::move(items),
                          call.frame);
}

// The result is a Closure with no code, whose items are FUN and the names to vectorize over.
Value vectorize(Translator& translator, const Call& call) {
  const Matched arguments = translator.match(call, {"FUN", "vectorize.args"});
  auto wrapper = std::make_shared<Datum>(*make_code(Kind::Closure, R_NilValue, nullptr));
  wrapper->items = {{R_NilValue, arguments[0]}, {R_NilValue, arguments[1]}};
  return wrapper;
}

Value as_vectorized(Translator& translator, const Value& function) {
  if (function->kind == Kind::Closure) return function->items.empty() ? nullptr : function;
  SEXP scope = closure_environment(function->outline());
  if (!is_bound_in(scope, Rf_install("vectorize.args")) ||
      Rf_asLogical(call_package("is_vectorized", {function->object})) == FALSE) {
    return nullptr;
  }
  translator.captures().stop_recording();
  const auto own = [&](const char* name) {
    return Argument{R_NilValue, translator.captures().find(scope, Rf_install(name),
                                                           Captures::Mode::OwnVariable)};
  };
  return make_list({own("FUN"), own("vectorize.args")});
}

Value apply_vectorized(Translator& translator, const Value& wrapper, const Arguments& arguments,
                       Frame& frame) {
  const Value& function = wrapper->items[0].value;
  const Value& chosen = wrapper->items[1].value;
  const bool local = function->kind == Kind::Closure && function->items.empty();
  if ((!local && TYPEOF(function->outline()) != CLOSXP) ||
      (chosen && TYPEOF(chosen->outline()) != STRSXP))
    translator.refuse("Vectorize() does not compile with these arguments");
  std::vector<SEXP> names;
  for (SEXP formal = local ? CAR(function->object) : closure_formals(function->object);
       formal != R_NilValue; formal = CDR(formal))
    names.push_back(TAG(formal));
  const std::optional<Matched> matched = match_arguments(names, arguments);
  if (!matched || std::count(names.begin(), names.end(), R_DotsSymbol) > 0)
    translator.refuse("its arguments do not match the function's");
  Arguments each = {{R_NilValue, function}};
  Arguments whole;
  for (std::size_t i = 0; i < names.size(); ++i) {
    bool varies = !chosen;
    for (Index k = 0; !varies && k < Rf_xlength(chosen->outline()); ++k)
      varies = Rf_installTrChar(STRING_ELT(chosen->object, k)) == names[i];
    if ((*matched)[i]) (varies ? each : whole).push_back({names[i], (*matched)[i]});
  }
  each.push_back({Rf_install("MoreArgs"), make_list(std::move(whole))});
  return translator.apply(*operation_named(Rf_install("mapply")), std::move(each), frame);
}

}  // namespace optimlab::translator
