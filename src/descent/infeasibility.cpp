#include <algorithm>
#include <cmath>

#include "descent/claim_tolerances.h"
#include "descent/sqp_model.h"
#include "descent/verification.h"

namespace optimlab {

Finding verify_infeasibility(Constrained& problem, const Vector& x) {
  const Objective& objective = problem.objective();
  const Vector values = problem.values(x);
  const Matrix jacobian = problem.jacobian(x, values);
  const Vector sizes = objective.magnitudes(x).cwiseMax(1.0);
  const Vector terms = values.cwiseAbs() + jacobian.cwiseAbs() * objective.magnitudes(x);
  Finding finding;
  double least_broken =
      violations(values, problem.equalities()).sum() * (1 - claims::kConvexitySlack);
  // A broken constraint that never changes may do so where no probe went.
  Eigen::Array<bool, Eigen::Dynamic, 1> unmoved =
      violations(values, problem.equalities()).array() > 0;

  const auto try_point = [&](Vector probe) {
    objective.box().project(probe);
    const Vector found = problem.values(probe);
    const Vector above = found - values - jacobian * (probe - x);
    const Vector slack =
        claims::kConvexitySlack * (terms + jacobian.cwiseAbs() * (probe - x).cwiseAbs());
    unmoved = unmoved && (found.array() == values.array());
    bool dips = false;
    for (Index i = 0; i < values.size(); ++i) {
      // An equality counts as the inequality that it breaks, or as both if it holds.
      const double holds = claims::kConvexitySlack * terms[i];
      const bool is_equality = i < problem.equalities();
      dips = dips || ((!is_equality || values[i] > -holds) && above[i] < -slack[i]) ||
             (is_equality && values[i] < holds && above[i] > slack[i]);
    }
    if (!dips) return;
    if (finding.holds()) finding.kind = Finding::Unproven;
    const double broken = violations(found, problem.equalities()).sum();
    if (!all_finite(found) || !(broken < least_broken)) return;
    least_broken = broken;
    finding = {Finding::Refuted, Point{probe}};
  };

  for (const double share : claims::kInfeasibilityShares) {
    for (Index k = 0; k < probe_count(x.size()); ++k) {
      const Vector step = share * probe_direction(sizes, k);
      try_point(x + step);
      try_point(x - step);
    }
    if (finding.better) return finding;
  }
  if (unmoved.any() && problem.constraint_trust() != Trust::Polynomial)
    finding.kind = Finding::Unproven;
  return finding;
}

}  // namespace optimlab
