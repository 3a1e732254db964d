#pragma once

#include <optional>

#include "core/objective.h"
#include "core/random.h"

namespace optimlab {

// Two points whose chord passes below the function at their middle.
struct Counterexample {
  Point from;
  Point to;
  Point middle;
};

// Tries chords of many lengths within the objective's box, which has to be finite. Where the
// Hessian is at hand, some of them follow its least curved direction.
std::optional<Counterexample> refute_convexity(Objective& objective, Index variables, Index samples,
                                               Random& random);

}  // namespace optimlab
