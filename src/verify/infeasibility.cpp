#include <algorithm>
#include <cmath>

#include "core/factorizations.h"
#include "verify/quadratic_program.h"
#include "verify/tolerances.h"
#include "verify/verification.h"

namespace optimlab {

namespace {

// Kelley's cutting planes. Each linearisation of a convex constraint holds wherever the constraint
// does, so they are gathered until they contradict each other, or lead to a feasible point.
Finding gather_contradiction(Constrained& problem, const Vector& x, const Vector& values,
                             const Matrix& jacobian, const Vector& slack) {
  const Index n = x.size();
  const Vector sizes = problem.objective().magnitudes(x).cwiseMax(1.0);
  Matrix normals(0, n);
  Vector offsets;
  problem.objective().box().append_rows(x, normals, offsets);
  Vector probe = x;
  for (Index round = 0; round < 30 + 3 * n; ++round) {
    const Vector found = round == 0 ? values : problem.values(probe);
    const Matrix slopes = round == 0 ? jacobian : problem.jacobian(probe, found);
    if (!all_finite(found) || !slopes.allFinite()) break;
    const Vector broken = violations(found, problem.equalities());
    if ((broken.array() <= 2 * slack.array()).all()) return {Finding::Refuted, Point{probe}};
    for (Index i = 0; i < found.size(); ++i) {
      // A curved equality is convex only from the side on which it was found broken.
      const bool bends = (slopes.row(i) - jacobian.row(i)).norm() >
                         claims::kConvexitySlack * jacobian.row(i).norm();
      if (broken[i] <= slack[i] || (i < problem.equalities() && bends && found[i] * values[i] <= 0))
        continue;
      problem.objective().limiter().tick(normals.size());
      const double side = found[i] > 0 ? 1 : -1;
      normals.conservativeResize(normals.rows() + 1, n);
      normals.bottomRows(1) = side * slopes.row(i);
      offsets.conservativeResize(offsets.size() + 1);
      offsets.tail(1)[0] = side * (found[i] + slopes.row(i).dot(x - probe)) - slack[i];
    }
    const Vector scale = unit_row_scale(normals * sizes.asDiagonal());
    const auto nearest = solve_quadratic_program(
        {Matrix::Identity(n, n), Vector::Zero(n), scale.asDiagonal() * normals * sizes.asDiagonal(),
         scale.cwiseProduct(offsets)},
        problem.objective().limiter());
    if (!nearest || nearest->step.lpNorm<Eigen::Infinity>() > claims::kOutOfReach) return {};
    probe = x + sizes.cwiseProduct(nearest->step);
    problem.objective().box().project(probe);
  }
  return {Finding::Unproven};
}

}  // namespace

Finding verify_infeasibility(Constrained& problem, const Vector& x) {
  const Objective& objective = problem.objective();
  const Vector values = problem.values(x);
  const Matrix jacobian = problem.jacobian(x, values);
  const Vector sizes = objective.magnitudes(x).cwiseMax(1.0);
  const Vector terms = values.cwiseAbs() + term_sizes(jacobian, objective.magnitudes(x));
  Finding finding;
  double least_broken =
      violations(values, problem.equalities()).sum() * (1 - claims::kConvexitySlack);
  // A broken constraint that never changes may do so where no probe went.
  Eigen::Array<bool, Eigen::Dynamic, 1> unmoved =
      violations(values, problem.equalities()).array() > 0;

  const auto try_point = [&](Vector probe) {
    objective.box().project(probe);
    const Vector found = problem.values(probe);
    objective.limiter().tick(jacobian.size());
    const Vector above = found - values - times(jacobian, probe - x);
    const Vector slack = claims::kConvexitySlack * (terms + term_sizes(jacobian, probe - x));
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
      // From a corner of the box, only a step that turns at the bounds moves every variable.
      Vector turned = step;
      for (Index i = 0; i < x.size(); ++i) turned[i] = objective.box().inward(i, x[i], step[i], 1);
      if (turned != step) try_point(x + turned);
    }
    if (finding.better) return finding;
  }
  if (unmoved.any() && problem.constraint_trust() != Trust::Polynomial)
    finding.kind = Finding::Unproven;
  if (!finding.holds()) return finding;
  return gather_contradiction(problem, x, values, jacobian, claims::kActive * terms);
}

}  // namespace optimlab
