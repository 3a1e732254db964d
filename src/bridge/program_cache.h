#pragma once

#include <memory>

#include "bridge/compile.h"

// The last few programs whose runs have ended, without the user's objects. A program is either
// here or in use, so nothing can change its data under a run.
namespace optimlab {

// Frees the program unless it can serve again.
void retire(std::unique_ptr<Compiled> compiled);

// One that fits, with its new data, or null. See Captures::replay().
std::unique_ptr<Compiled> reused(translator::Captures::Handed handed, SEXP report);

}  // namespace optimlab
