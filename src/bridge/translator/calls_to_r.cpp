#include "bridge/translator/calls_to_r.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "bridge/translator/classes.h"
#include "bridge/translator/entries.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/recipe.h"
#include "program/machine.h"

namespace optimlab::translator {

namespace {

// A chain of objects that each use the last twice would double its inputs at every link.
constexpr std::size_t kMostCallInputs = 1000;

// A call from the program costs some ten times what R's own loop spends on a pass. So many calls
// that each do next to nothing are slower than a callback.
constexpr std::size_t kMostSlightCalls = 32;
constexpr Index kLongestSlightCall = 32;

bool is_bare_numbers(SEXP object) {
  return Rf_isNumeric(object) != FALSE && Rf_isObject(object) == FALSE;
}

class Piece final : public Routine {
 public:
  // With a NULL model, the call is made only to see that it succeeds.
  Piece(std::shared_ptr<Recipe> recipe, SEXP model) : recipe_(std::move(recipe)), model_(model) {}

  using Routine::evaluate;
  bool evaluate(const double* arguments, double* result, Limiter& /*limiter*/) override {
    const std::optional<RObject> object = recipe_->make(arguments);
    if (!object || object->isNULL()) return false;
    if (model_.isNULL()) return true;
    const Shape shape = shape_of(*object);
    const Shape usual = shape_of(model_);
    if (!is_bare_numbers(*object) || TYPEOF(*object) != TYPEOF(model_) ||
        Rf_xlength(*object) != Rf_xlength(model_) || !same_object(shape.dim, usual.dim) ||
        (usual.names_known && !same_names(shape, usual)))
      return false;
    const Rcpp::NumericVector doubles(*object);
    std::copy(doubles.begin(), doubles.end(), result);
    return true;
  }

 private:
  std::shared_ptr<Recipe> recipe_;
  RObject model_;
};

// Null if R fails, or makes something that a program has no use for.
Value emit_call(Translator& translator, const Arguments& parts, bool elementwise) {
  const auto recipe = std::make_shared<Recipe>(parts);
  const std::vector<Value>& inputs = recipe->inputs();
  if (inputs.empty()) return from_recipe(recipe);
  if (translator.builder().in_subprogram()) return nullptr;
  CallPlans& plans = translator.call_plans();
  plans.wanted = true;
  if (!plans.allowed || inputs.size() > kMostCallInputs) return nullptr;

  RoutineCall call;
  for (const Value& input : inputs)
    call.arguments.push_back({span_of(translator, input), input->shape.is_array()});
  const std::optional<RObject> model =
      recipe->make(values_at_start(translator, call.arguments).data());
  if (!model || model->isNULL()) return nullptr;
  if (plans.first_call.isNULL()) plans.first_call = translator.blamed();
  if (!is_bare_numbers(*model)) {
    recipe->makes_function = Rf_isFunction(*model) != FALSE;
    call.routine = std::make_shared<Piece>(recipe, R_NilValue);
    translator.builder().call(std::move(call), 0);
    return from_recipe(recipe);
  }
  const Value usual = make_constant(*model);
  const auto lines_up = [&](const Value& input) {
    return input->length == 1 || input->length == usual->length;
  };
  const auto is_named = [](const Value& input) { return input->shape.names_known; };
  const Builder& builder = translator.builder();
  if (elementwise && usual->length <= kLongestSlightCall &&
      (builder.in_loop() || builder.call_count() >= kMostSlightCalls))
    return nullptr;
  call.routine = std::make_shared<Piece>(recipe, *model);
  call.elementwise =
      elementwise && !holds_deferred(parts) && std::all_of(inputs.begin(), inputs.end(), lines_up);
  call.is_whole = usual->types != kDouble;
  return make_numbers(translator.builder().call(std::move(call), usual->length), usual->types,
                      std::all_of(inputs.begin(), inputs.end(), is_named)
                          ? usual->shape
                          : with_unknown_names(usual->shape));
}

Arguments closed_call(Translator& translator, const Value& function, Arguments arguments,
                      Frame& frame) {
  for (Argument& argument : arguments) argument.value = closed(translator, argument.value, frame);
  arguments.insert(arguments.begin(), {R_NilValue, function});
  return arguments;
}

// Where R would look a function up by this text, it has to find the one that the user would.
void check_names_of_functions(Translator& translator, const Arguments& arguments, Frame& frame) {
  for (const Argument& argument : arguments) {
    const Value& text = argument.value;
    if (!text || TYPEOF(text->outline()) != STRSXP || Rf_length(text->outline()) != 1) continue;
    if (Rf_length(STRING_ELT(text->object, 0)) == 0) continue;
    SEXP name = Rf_installTrChar(STRING_ELT(text->object, 0));
    if (!translator.is_visible(name, frame, Captures::Mode::Function)) continue;
    const Value function = translator.find_function(name, frame);
    if (SEXP{closed(translator, function, frame)->object} != SEXP{function->object})
      translator.refuse("it is given a function by name");
  }
}

Value insisted(Translator& translator, Value value) {
  if (!value) translator.refuse("it compiles only on plain values that do not depend on the point");
  return value;
}

}  // namespace

std::vector<double> values_at_start(Translator& translator,
                                    const std::vector<RoutineArgument>& arguments) {
  const Program program = translator.builder().so_far();
  translator.spend((program.memory + kItemsPerEffort * static_cast<Index>(program.calls.size())) /
                   kElementsPerEffort);
  Limiter limiter = interruptible_limiter();
  Machine<double> machine(program, limiter);
  const Rcpp::NumericVector start(translator.call_plans().start);
  std::copy(start.begin(), start.end(), machine.values());
  const bool reached = machine.run(false);
  std::vector<double> numbers;
  for (const RoutineArgument& argument : arguments) {
    for (Address i = 0; i < argument.span.length; ++i)
      numbers.push_back(reached ? machine.values()[argument.span.start + i] : 1);
  }
  return numbers;
}

bool holds_deferred(const Arguments& arguments) {
  return std::any_of(arguments.begin(), arguments.end(), [](const Argument& argument) {
    return argument.value && argument.value->kind == Kind::Deferred;
  });
}

bool may_leave(const Operation& operation, const Arguments& arguments) {
  if (operation.function() == R_NilValue) return false;
  const std::string_view name = operation.name;
  if (holds_deferred(arguments)) return name != "list" && name != "do.call" && name != "match.fun";
  return role_of(operation) != Role::Structural;
}

Value leave_to_r(Translator& translator, const Operation& operation, const Arguments& arguments,
                 Frame& frame) {
  if (draws_by_default(operation) && !is_harmless(operation, arguments)) return nullptr;
  Arguments parts;
  try {
    if (role_of(operation) == Role::Functional)
      check_names_of_functions(translator, arguments, frame);
    parts = closed_call(translator, make_inert(operation.function()), arguments, frame);
  } catch (const Refusal&) {
    return nullptr;
  }
  // R would then do all the work, which is no compiling.
  const bool only_applies =
      std::string_view(operation.package) == "base" || operation.name == std::string_view("ave");
  if (role_of(operation) == Role::Functional && operation.handler != nullptr && only_applies &&
      !Recipe(parts).inputs().empty())
    return nullptr;
  return emit_call(translator, parts, role_of(operation) == Role::Elementwise);
}

Value part_in_r(Translator& translator, const Call& call, const Value& whole, Arguments indices) {
  translator.check_class(whole, call.frame);
  indices.insert(indices.begin(), {R_NilValue, whole});
  return insisted(translator,
                  emit_call(translator,
                            closed_call(translator, make_inert(call.operation.function()),
                                        std::move(indices), call.frame),
                            false));
}

Value interpolate_in_r(Translator& translator, const Value& function, const Arguments& arguments,
                       Frame& frame) {
  // A routine evaluates its function far too often to go back to R.
  if (translator.builder().in_subprogram() && function->is_constant() && arguments.size() == 1) {
    const RObject knots = call_package("knots_of", {function->object});
    Arguments parts = constant_items(knots);
    parts.insert(parts.begin(), {R_NilValue, arguments[0].value});
    if (parts.size() > 1)
      return translator.apply(*operation_named(Rf_install(".interpolated")), parts, frame);
  }
  return insisted(translator,
                  emit_call(translator, closed_call(translator, function, arguments, frame), true));
}

Value as_numbers(Translator& translator, const Value& value) {
  if (value->kind != Kind::Deferred) return value;
  const Value plain = make_inert(operation_named(Rf_install("unclass"))->function());
  return insisted(translator,
                  emit_call(translator, {{R_NilValue, plain}, {R_NilValue, value}}, false));
}

}  // namespace optimlab::translator
