#pragma once

#include <map>
#include <tuple>

#include "bridge/translator/value.h"

namespace optimlab::translator {

// The variables and functions that a program took from R's environments.
class Captures {
 public:
  enum class Mode : std::uint8_t { Variable, Function, OwnVariable };

  // Looks the name up as R would, forcing promises. Null if there is no such name, and
  // Unsettled for an active binding, which could give another value each time.
  Value find(SEXP environment, SEXP symbol, Mode mode);

  // One of R's options, or NULL.
  Value option(SEXP symbol);

  // Whether any of the names means something else now.
  bool changed() const;

 private:
  struct Entry {
    RObject environment;
    RObject found;
    Value value;
    std::uint64_t fingerprint;
  };

  std::map<std::tuple<SEXP, SEXP, Mode>, Entry> entries_;
  std::map<SEXP, RObject> options_;
};

}  // namespace optimlab::translator
