#pragma once

#include <cmath>
#include <utility>

#include "verify/optimality.h"
#include "verify/tolerances.h"
#include "verify/verification.h"

namespace optimlab {

inline const Outcome kKktPoint = {
    Status::Converged,
    "The KKT conditions hold, and the second-order test finds no better direction."};
inline const Outcome kSaddlePoint = {
    Status::Stalled,
    "The KKT conditions hold, but the second-order test shows that this is no optimum; try "
    "another start."};

struct KktRuling {
  Outcome outcome;
  Finding finding = {Finding::Unproven};
};

// Whether a point is an optimum, given the `report` that it meets the first-order conditions.
inline KktRuling judge_kkt_point(Constrained& problem, const Point& start, const Point& at,
                                 const Vector& values, const Optimality& report) {
  if (report.type == PointType::Saddle || report.type == PointType::Maximum) return {kSaddlePoint};
  // At a cusp the multipliers grow without limit, so a violation within the tolerance still buys f.
  const Vector broken = violations(values, problem.equalities());
  const double bought = report.multipliers.head(broken.size()).cwiseAbs().dot(broken);
  if (bought > claims::kBoughtByViolation * (1 + std::abs(at.f))) {
    return {{Status::Stalled,
             "The constraints meet in a cusp, where tiny violations change f by about " +
                 brief(bought) +
                 ", so the point is only near the optimum; restate them if you can."}};
  }
  Finding finding = verify_optimum(problem, {start, at, report.hessian, report.multipliers});
  return {finding.holds() ? kKktPoint : withheld(finding), std::move(finding)};
}

}  // namespace optimlab
