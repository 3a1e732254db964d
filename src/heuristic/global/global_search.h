#pragma once

#include "core/local_solver.h"
#include "heuristic/search.h"

namespace optimlab::heuristic {

struct GlobalSettings {
  // Makes a descent in the given variables. Empty where slopes are of no use.
  std::function<std::unique_ptr<LocalSolver>(const std::vector<Index>&, LocalSolver::Value)>
      local_solver;
  Projection* projection = nullptr;
  bool noisy = false;
  double target = -kInfinity;
};

// Basin hopping, scans of single variables, differential evolution and CMA-ES, which take turns.
std::unique_ptr<Search> global_search(const Context& context, const GlobalSettings& settings);

}  // namespace optimlab::heuristic
