#pragma once

#include "core/types.h"

namespace optimlab {

// A hint that fresh memory is about to be filled. Faulting it in page by page can cost more than
// the arithmetic that fills it, above all in a virtual machine.
void expect_to_fill(void* memory, Index bytes);

}  // namespace optimlab
