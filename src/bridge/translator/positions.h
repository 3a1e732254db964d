#pragma once

#include "bridge/translator/translator.h"

namespace optimlab::translator {

// The offset that a single, plain, in-range position names, or -1.
Index simple_offset(const Value& x, const Arguments& indices);

// The elements of x that the indices name, counted from 1 and shaped as x[indices] is. Indices
// may depend on x; then one that is not a position within x leaves the point to R.
Value positions_in(Translator& translator, const Value& x, const Arguments& indices);

// The index, if there is just one and it is a logical vector as long as x that depends on x.
Value mask_in(Translator& translator, const Value& x, const Arguments& indices);

bool all_fixed(const Arguments& arguments);

}  // namespace optimlab::translator
