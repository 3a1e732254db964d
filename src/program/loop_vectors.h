#pragma once

#include <functional>

#include "program/builder.h"
#include "program/loop_trace.h"

namespace optimlab {

// Emits straight-line code that does what the traced loop did, or returns false part of the way,
// as it does where running both arms of the branches would take longer than the loop.
// An instruction whose passes do not depend on each other becomes one vector operation. Those that
// do are split from the rest, as a sum, a linear recurrence, or failing that their single steps.
// `changes` tells the memory that is written more than once, which may only be read by copying.
bool emit_as_vectors(const LoopTrace& trace, const std::function<bool(Address)>& changes,
                     Builder& builder);

}  // namespace optimlab
