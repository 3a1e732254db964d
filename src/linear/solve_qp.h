#pragma once

#include "linear/interior/quadratic_model.h"
#include "linear/solve_lp.h"

namespace optimlab::linear {

struct QpOptions {
  Index most_steps = std::numeric_limits<Index>::max();
  // Sees the start, each iterate, and the answer.
  std::function<void(const Numbers&)> visit;
};

struct QpResult : LpResult {
  int nonconvex_variable = -1;  // if there is one, the model was not solved
};

// As solve_lp(), for a convex quadratic objective. The result has no basis and no ranging.
void solve_qp(const QuadraticModel& model, const QpOptions& options, Limiter& limiter,
              QpResult& result);

}  // namespace optimlab::linear
