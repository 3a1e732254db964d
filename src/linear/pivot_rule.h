#pragma once

#include <cstdint>

namespace optimlab {

// Which improving edge to take: that of the largest reduced cost, the first, or the one that gains
// most for its length.
enum class PivotRule : std::uint8_t { Dantzig, Bland, SteepestEdge };

}  // namespace optimlab
