#include <algorithm>
#include <string>
#include <utility>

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
  const Value& x = arguments[0];
  const Value function = translator.as_function(arguments[1], call.frame);
  const Mapper mapper = [&](const Value& element) {
    Arguments passed = arguments[name == "vapply" ? 3 : 2]->items;
    passed.insert(passed.begin(), {R_NilValue, element});
    Value result = translator.apply(function, std::move(passed), call.frame);
    if (!result || result->kind == Kind::Unsettled)
      translator.refuse("the size or type of a result depends on x");
    return result;
  };
  if (name == "sapply" && !translator.flag(arguments[3], true))
    translator.refuse("it compiles only with `simplify = TRUE`");

  Value result;
  const bool is_long = x->is_numeric() && numeric(translator, x)->length > 1 &&
                       x->length * translator.unrolling > kMostUnrolled;
  if (name != "lapply" && is_long && may_roll(translator, translator.blamed())) {
    result = rolled(translator, call.frame, translator.blamed(), x, mapper);
  } else {
    if (name == "lapply" && !x->shape.names_known)
      translator.refuse("the names of a vector depend on x");
    Arguments items = items_of(translator, x);
    const Index times = translator.unrolling * static_cast<Index>(items.size());
    const Restore<Index> unrolling(translator.unrolling, std::min(times, kMostUnrolled + 1));
    for (Argument& item : items) item.value = mapper(item.value);
    if (name == "lapply") return make_list(std::move(items));
    result = simplified(translator, std::move(items), call.frame,
                        same_names(x->shape, {}) && TYPEOF(x->object) != STRSXP);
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
        (TYPEOF(item.value->object) == LANGSXP || TYPEOF(item.value->object) == SYMSXP)) {
      translator.refuse("an argument is unevaluated code");
    }
  }
  return translator.apply(translator.as_function(arguments[0], call.frame), std::move(items),
                          call.frame);
}

}  // namespace optimlab::translator
