#pragma once

#include <functional>

#include "core/status.h"
#include "linear/simplex/simplex.h"

namespace optimlab::linear {

// Either is the dual method, unless sifting or the interior-point method promises to be quicker.
enum class LpMethod : std::uint8_t { Either, Dual, Primal, Interior };

struct LpOptions {
  bool presolve = true;
  LpMethod method = LpMethod::Dual;
  bool ranges = false;
  Index most_pivots = std::numeric_limits<Index>::max();
  Basis start;
  // Sees the start and each iterate or basic solution after it. Presolve is then left out.
  std::function<void(const Numbers&)> visit;
};

// All that a run has found so far. What does not apply is empty, and `x` is always feasible.
struct LpResult {
  Outcome outcome;
  Numbers x;
  Numbers duals;
  Basis basis;
  Ranging ranging;
  Numbers ray;
  Numbers certificate;
  Index pivots = 0;
  Index steps = 0;  // of the interior-point method
};

// Ignores integrality. Optimal, infeasible and unbounded are reported only with a proof that holds
// for `model` itself. `result` is up to date even if an exception, such as a Halt, passes through.
void solve_lp(const Model& model, const LpOptions& options, Limiter& limiter, LpResult& result);

// What to say of an answer that has passed its proof, or of one that could not.
Outcome lp_outcome(Status status);

}  // namespace optimlab::linear
