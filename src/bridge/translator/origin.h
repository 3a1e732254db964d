#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "bridge/r_api.h"
#include "program/instruction.h"

namespace optimlab::translator {

// How a translation came by one of the user's objects, or by one computed from them. See Captures.
struct Origin {
  // Gets the object from the `environment` and the `operands`. R can jump out of it.
  using Fetch = std::function<SEXP(const Origin&)>;

  SEXP operand(std::size_t k) const { return operands[k]->object; }

  Fetch fetch;     // null for what the translation was handed
  RObject call{};  // to blame for an error of R's
  RObject environment{};
  std::vector<std::shared_ptr<const Origin>> operands{};
  RObject object{};

  bool inspected = false;  // the translator has read its values
  bool hides_names = false;
  std::uint64_t guard = 0;
  Index environment_number = -1;  // as Fingerprinter counts them

  // Where its numbers are in the program: one of its `scalars`, or a vector that is a copy.
  Span span{};
  std::size_t scalar = 0;
  std::shared_ptr<std::vector<double>> numbers{};
};

inline std::shared_ptr<Origin> holding(SEXP object) {
  auto origin = std::make_shared<Origin>();
  origin->object = object;
  return origin;
}

// An R object in the translator's hands. Whatever reads it makes the program depend on its values,
// unless it asks for the outline() alone.
class Object {
 public:
  Object(SEXP object = R_NilValue, std::shared_ptr<Origin> origin = nullptr)  // NOLINT
      : object_(object), origin_(std::move(origin)) {}

  operator SEXP() const {  // NOLINT(google-explicit-constructor)
    inspect();
    return object_;
  }
  void inspect() const {
    if (origin_) origin_->inspected = true;
  }

  // For reading types, lengths, code and attributes, at any depth. Of row names, and of the names
  // of anything but a list, only whether there are any may be read.
  SEXP outline() const { return object_; }
  bool isNULL() const { return object_.isNULL(); }  // NOLINT(readability-identifier-naming)

  const std::shared_ptr<Origin>& origin() const { return origin_; }
  // Whether a later call could so far give the same program other values in its place.
  bool is_free() const { return origin_ && !origin_->inspected; }

 private:
  RObject object_;
  std::shared_ptr<Origin> origin_;
};

}  // namespace optimlab::translator
