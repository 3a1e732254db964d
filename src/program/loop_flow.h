#pragma once

#include <optional>
#include <vector>

#include "program/program.h"

// The paths through a loop, which end at the first block that does not repeat. Those that leave
// the point to R do not count.
namespace optimlab {

// The first block that every path from `branch` goes through, if that is within the loop.
std::optional<BlockId> meeting_point(const Program& program, BlockId branch);

// Whether some path from the start of `from` reads `span` before it writes all of it. The code
// after the loop reads `results`.
bool is_live_at(const Program& program, BlockId from, Span span, const std::vector<Span>& results);

}  // namespace optimlab
