#pragma once

#include <functional>
#include <vector>

#include "core/limiter.h"
#include "core/status.h"
#include "linear/pivot_rule.h"
#include "linear/standard_form.h"

namespace optimlab {

// A table on the way, with the pivot taken from it, if any.
struct TableauRecord {
  int phase;
  Matrix cells;
  std::vector<Index> basis;
  Index pivot_row;
  Index pivot_column;
};

// All that a run has found so far. Vectors that do not apply are empty.
struct TwoPhaseResult {
  Outcome outcome;
  Vector x;
  Vector duals;
  Matrix rhs_ranges;
  Vector ray;
  Vector certificate;
  Index pivots = 0;
  std::vector<ColumnRole> roles;
  std::vector<TableauRecord> tableaus;
};

struct TwoPhaseHooks {
  // Called with each feasible vertex. Returns true to stop.
  std::function<bool(const Vector&)> vertex;
  // The run is starting over with other tolerances, so the vertices so far are void.
  std::function<void()> restart;
  // If all the tables together have more cells than this, none is kept.
  Index most_recorded_cells = 0;
};

// The two-phase tableau method. It reports optimal, infeasible or unbounded only with a proof
// that holds for `lp` itself. `result` is up to date even if an exception passes through.
void solve_two_phase(const DenseLp& lp, PivotRule rule, const TwoPhaseHooks& hooks,
                     Limiter& limiter, TwoPhaseResult& result);

}  // namespace optimlab
