#include "solve/solve.h"

#include "core/driver.h"
#include "solve/fallback_chain.h"

namespace optimlab {

std::optional<Point> solve(const Problem& problem) {
  const std::vector<Turn> turns = plan(problem, "auto");
  if (!std::isfinite(problem.start.f) || turns.empty()) return std::nullopt;
  FallbackChain chain(problem, "auto", turns);
  History history(problem.variables(), static_cast<Index>(chain.note_names().size()), 2);
  Driver driver(problem.functions.objective(), chain, {default_iterates(problem.variables())},
                history, problem.start, nullptr);
  driver.run();
  return driver.state().found_feasible ? std::optional(driver.state().best) : std::nullopt;
}

}  // namespace optimlab
