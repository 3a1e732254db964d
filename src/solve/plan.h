#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "solve/problem.h"

namespace optimlab {

enum class Algorithm : std::uint8_t {
  Model,          // which ends at once if the problem is neither linear nor convex and quadratic
  Unconstrained,  // Minimizer
  Sqp,
  Interior,
  InteriorForKinks  // which ends at once if no kink can be rewritten
};

// One method's turn. The next takes over if it stalls, or after `most_steps`.
struct Turn {
  Algorithm algorithm;
  const char* reason;
  Index most_steps = std::numeric_limits<Index>::max();
  bool starts_afresh = false;  // and not from the best feasible point so far
};

// `method` is "auto" or one of the names that minimize() documents. Empty if none can be used.
std::vector<Turn> plan(const Problem& problem, const std::string& method);

}  // namespace optimlab
