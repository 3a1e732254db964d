#pragma once

#include <functional>
#include <optional>

#include "core/limiter.h"
#include "core/status.h"
#include "linear/model/model.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

struct MilpOptions {
  double gap = tol::kRelativeGap;
  Index most_nodes = std::numeric_limits<Index>::max();
  Numbers start;
  // Sees each new incumbent, and may throw a Halt.
  std::function<void(const Numbers&)> improved;
};

// The place of a coefficient; see milp/big_m.h.
struct BigM {
  int row;
  int column;
  double value;
};

// All that a run has found so far. `x` is empty or feasible, and no point is better than `bound`.
struct MilpResult {
  Outcome outcome;
  Numbers x;
  Numbers ray;
  double bound = -kInfinity;
  Index nodes = 0;
  Index pivots = 0;
  std::optional<BigM> big_m;  // one that keeps the run from proving anything
};

// Branch and cut. `result` is up to date even if an exception, such as a Halt, passes through.
void solve_milp(const Model& model, const MilpOptions& options, Limiter& limiter,
                MilpResult& result);

// With rational data, an unbounded relaxation leaves one question: whether there is any point.
Status settle_unbounded(Model model, Numbers ray, MilpOptions options, Limiter& limiter,
                        MilpResult& result);

Outcome milp_outcome(Status status);

}  // namespace optimlab::linear
