#include "bridge/translator/recipe.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace optimlab::translator {

namespace {

void add_inputs(const Value& value, std::vector<Value>& inputs) {
  if (!value) return;
  if (value->kind == Kind::Numbers) inputs.push_back(value);
  if (value->recipe)
    inputs.insert(inputs.end(), value->recipe->inputs().begin(), value->recipe->inputs().end());
  for (const Argument& item : value->items) add_inputs(item.value, inputs);
}

Index total_length(const std::vector<Value>& inputs) {
  Index total = 0;
  for (const Value& input : inputs) total += input->length;
  return total;
}

// Takes what it needs from `numbers`.
std::optional<RObject> object_of(const Value& value, const double*& numbers) {
  if (!value) return RObject(R_MissingArg);
  if (value->is_constant()) return SEXP{value->object};
  if (value->kind == Kind::Deferred) {
    const double* const own = numbers;
    numbers += total_length(value->recipe->inputs());
    return value->recipe->make(own);
  }
  if (value->kind == Kind::Numbers) {
    const Rcpp::NumericVector doubles(numbers, numbers + value->length);
    numbers += value->length;
    return typed_object(doubles, value->types, value->shape);
  }
  Rcpp::List elements(static_cast<Index>(value->items.size()));
  for (Index i = 0; i < elements.size(); ++i) {
    const std::optional<RObject> element = object_of(value->items[i].value, numbers);
    if (!element) return std::nullopt;
    elements[i] = *element;
  }
  const RObject list = SEXP{named_like(value->items, elements)};
  if (!value->object.isNULL()) Rf_copyMostAttrib(value->object, list);
  return list;
}

}  // namespace

Recipe::Recipe(SEXP code, Arguments parts)
    : code_(code),
      parts_(std::move(parts)),
      evaluate_left_call_(package_function("evaluate_left_call")) {
  for (const Argument& part : parts_) add_inputs(part.value, inputs_);
  last_numbers_.resize(total_length(inputs_));
}

std::optional<RObject> Recipe::make(const double* numbers) {
  const std::size_t bytes = last_numbers_.size() * sizeof(double);
  if (!has_last_ || (bytes > 0 && std::memcmp(numbers, last_numbers_.data(), bytes) != 0)) {
    last_object_ = follow(numbers);
    std::copy_n(numbers, last_numbers_.size(), last_numbers_.begin());
    has_last_ = true;
  }
  return last_object_;
}

std::optional<RObject> Recipe::follow(const double* numbers) const {
  std::vector<RObject> objects;
  for (const Argument& part : parts_) {
    const std::optional<RObject> object = object_of(part.value, numbers);
    if (!object) return std::nullopt;
    objects.push_back(*object);
  }
  if (!code_.isNULL()) {
    // In two layers, as a name such as `c` can be both a number and a function.
    const Rcpp::Environment functions = R_NewEnv(R_EmptyEnv, TRUE, 0);
    const Rcpp::Environment scope = R_NewEnv(functions, TRUE, 0);
    for (std::size_t i = 0; i < parts_.size(); ++i)
      Rf_defineVar(parts_[i].name, objects[i],
                   Rf_isFunction(objects[i]) != FALSE ? functions : scope);
    return evaluate_in_r(code_, scope);
  }
  const RObject call = Rf_lcons(objects.front(), R_NilValue);
  SEXP tail = call;
  for (std::size_t i = 1; i < parts_.size(); ++i) {
    tail = SETCDR(tail, Rf_cons(objects[i], R_NilValue));
    SET_TAG(tail, parts_[i].name);
  }
  const RObject answer = call_r(evaluate_left_call_, {call});
  if (answer.isNULL()) return std::nullopt;
  return RObject(VECTOR_ELT(answer, 0));
}

Value from_recipe(std::shared_ptr<Recipe> recipe) {
  if (recipe->inputs().empty()) {
    const std::optional<RObject> object = recipe->make(nullptr);
    return object ? make_inert(*object) : nullptr;
  }
  auto deferred = std::make_shared<Datum>();
  deferred->kind = Kind::Deferred;
  deferred->recipe = std::move(recipe);
  return deferred;
}

}  // namespace optimlab::translator
