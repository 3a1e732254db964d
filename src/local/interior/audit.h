#pragma once

#include <optional>

#include "local/interior/barrier.h"
#include "verify/verification.h"

// The tests behind the claims of the interior-point method, each at the cost of a few of its steps.
namespace optimlab::interior {

// Whether the KKT conditions hold where the run has settled.
bool meets_kkt_conditions(const SparseProblem& problem, Barrier& run);

// Whether values show a slope that the branches taken at this point hide.
bool derivatives_are_contradicted(SparseProblem& problem, Barrier& run);

// Whether the Lagrangian of the user's own functions falls on either side of a kink that was not
// rewritten. `at` is the run's point without the extra variables.
bool falls_across_kinks(Constrained& user, const Point& at, const SparseProblem& problem,
                        Barrier& run);

// Seeks a lower feasible point by values: along the direction of least curvature, across nearby
// kinks, and obliquely.
Finding probe_optimum(const Barrier::Setting& setting, Barrier& run);

// Whether a run for feasibility has ended with weights that add the rows up to a convex function
// which is positive all over the bounds.
bool proves_infeasibility(const Barrier::Setting& setting, Barrier& run);

}  // namespace optimlab::interior
