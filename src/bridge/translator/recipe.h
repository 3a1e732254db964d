#pragma once

#include <optional>
#include <vector>

#include "bridge/translator/value.h"

namespace optimlab::translator {

// How R makes an object from numbers in the program's memory. The parts are values that closed()
// has passed, so following a recipe has no effect but its result.
class Recipe {
 public:
  // A call of the first part on the others.
  explicit Recipe(Arguments parts) : Recipe(R_NilValue, std::move(parts)) {}
  // A function definition or a formula, which can see the parts by their names and nothing else.
  Recipe(SEXP code, Arguments parts);

  // The Numbers among the parts at any depth, in the order in which make() takes them.
  const std::vector<Value>& inputs() const { return inputs_; }

  // Empty if R signals an error or a warning. The last answer is kept, so that R is not asked again
  // while other variables move, or for another element of the same object.
  std::optional<RObject> make(const double* numbers);

  bool makes_function = false;

 private:
  std::optional<RObject> follow(const double* numbers) const;

  RObject code_;
  Arguments parts_;
  RObject evaluate_left_call_;
  std::vector<Value> inputs_;
  std::vector<double> last_numbers_;
  std::optional<RObject> last_object_;
  bool has_last_ = false;
};

// A Deferred value, or the object itself if nothing in it depends on x. Null if R then fails.
Value from_recipe(std::shared_ptr<Recipe> recipe);

}  // namespace optimlab::translator
