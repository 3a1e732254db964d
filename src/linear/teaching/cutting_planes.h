#pragma once

#include "linear/teaching/vertex_simplex.h"

namespace optimlab::linear {

// The Gomory-Chvatal cut  alpha * x <= floor(beta), where alpha and beta are the rows and their
// right-hand sides weighted by the multipliers.
struct ChvatalCut {
  Vector multipliers;
  Vector alpha;
  double beta = 0;
};

// Numbers within rounding error of a whole one are made whole.
ChvatalCut combine_rows(const InequalityForm& form, const Vector& multipliers);

struct CuttingPlaneOptions {
  Index most_cuts = 100;
  std::function<void(const Vector&)> visit;  // the optimum of each relaxation
};

// Gomory's method for a problem in integers, with `lp.x` the answer. Each cut's multipliers cover
// the rows and the cuts before it.
struct CuttingPlaneResult {
  LpResult lp;
  std::vector<ChvatalCut> cuts;
};

// Thrown for a row that no factor turns into whole numbers.
struct IrrationalRow {
  int row;
};

void cutting_planes(InequalityForm form, const CuttingPlaneOptions& options, Limiter& limiter,
                    CuttingPlaneResult& result);

}  // namespace optimlab::linear
