#pragma once

#include <initializer_list>
#include <optional>
#include <vector>

#include "bridge/translator/value.h"

namespace optimlab::translator {

// One value for each formal: null if not supplied, and a List for `...`.
using Matched = std::vector<Value>;

// Matches by exact name, then partial name, then position, as R does. Empty where R would fail.
std::optional<Matched> match_arguments(const std::vector<SEXP>& formals,
                                       const Arguments& arguments);

}  // namespace optimlab::translator
