#pragma once

#include "linear/milp/grid.h"
#include "linear/milp/task.h"

namespace optimlab::linear {

// The work of the second thread, which lasts until it is dismissed. It tries the heuristics in
// turn, each for a share of the work that grows with its successes, and takes over parts of the
// tree. `model` is scaled, and `grid` is the same in integers alone, if there is such a form.
void run_heuristic_worker(Model model, Task task, std::optional<Grid> grid, Partner& partner);

}  // namespace optimlab::linear
