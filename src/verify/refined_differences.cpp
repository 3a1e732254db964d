#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/factorizations.h"
#include "core/tolerances.h"
#include "verify/curvature.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

// The first and second differences of f over each column of `steps`.
struct PrincipalDifferences {
  Matrix steps;
  Vector slopes;
  Matrix bends;
  bool all_felt;
};

std::optional<PrincipalDifferences> principal_differences(Objective& objective, const Point& at,
                                                          const Matrix& hessian,
                                                          const std::vector<Index>& free) {
  const Matrix part = submatrix(hessian, free);
  const Vector scale = unit_diagonal_scale(part);
  const Matrix principal =
      scale.asDiagonal() *
      symmetric_spectrum(scale.asDiagonal() * part * scale.asDiagonal(), objective.limiter())
          .vectors;
  const Index count = principal.cols();
  const auto rise = [&](const Vector& step) {
    const Vector probe = at.x + step;
    return objective.box().contains(probe) ? objective.value(probe) - at.f : kNaN;
  };

  Matrix steps = Matrix::Zero(at.x.size(), count);
  Vector slopes(count);
  Matrix bends(count, count);
  bool all_felt = true;
  const double wanted = tol::kWantedRise * std::abs(at.f);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < count; ++i) steps(free[i], k) = principal(i, k);
    double share = tol::kFirstRefinedStep;
    for (int round = 0; round < 5; ++round) {
      steps.col(k) *= share / step_share(objective, at.x, steps.col(k));
      const double ahead = rise(steps.col(k));
      const double behind = rise(-steps.col(k));
      slopes[k] = (ahead - behind) / 2;
      bends(k, k) = ahead + behind;
      const double factor =
          bends(k, k) == 0 ? 100
                           : std::clamp(std::sqrt(wanted / std::abs(bends(k, k))), 0.01, 100.0);
      const double better =
          std::clamp(share * factor, tol::kShortestRefinedStep, tol::kLongestRefinedStep);
      if (!(better > 3 * share || better < share / 3)) break;
      share = better;
    }
    all_felt = all_felt && bends(k, k) > tol::kFeltCurvature * wanted;
    for (Index j = 0; j < k; ++j) {
      const Vector both = steps.col(k) + steps.col(j);
      bends(k, j) = bends(j, k) = (rise(both) + rise(-both) - bends(k, k) - bends(j, j)) / 2;
    }
  }
  if (!bends.allFinite()) return std::nullopt;

  // Below the rounding of f, curvature is noise, and dividing by it would make a step of noise.
  bends.diagonal().array() += tol::kShortRounding * std::abs(at.f);
  return PrincipalDifferences{steps, slopes, bends, all_felt};
}

}  // namespace

std::optional<NewtonStep> refined_newton_step(Objective& objective, const Point& at,
                                              const Matrix& hessian,
                                              const std::vector<Index>& free) {
  const auto found = principal_differences(objective, at, hessian, free);
  if (!found) return std::nullopt;
  std::vector<Index> all(free.size());
  std::iota(all.begin(), all.end(), 0);
  const NewtonStep inner = descending_newton_step(found->bends, found->slopes, all,
                                                  tol::kRefinedNoise, objective.limiter());
  return NewtonStep{times(found->steps, inner.step), inner.promise,
                    inner.definite && found->all_felt};
}

void refine_derivatives(Objective& objective, const Point& at, Vector& gradient, Matrix& hessian) {
  std::vector<Index> inside;
  for (Index i = 0; i < at.x.size(); ++i) {
    const double room =
        std::min(at.x[i] - objective.box().lower(i), objective.box().upper(i) - at.x[i]);
    if (room > 2 * tol::kLongestRefinedStep * objective.magnitude(at.x, i)) inside.push_back(i);
  }
  if (inside.empty() || !hessian.allFinite()) return;
  const auto found = principal_differences(objective, at, hessian, inside);
  if (!found) return;
  const Matrix steps = rows_of(found->steps, inside);
  const Vector scale = unit_row_scale(steps);
  const Matrix inverse =
      lu_solve(scale.asDiagonal() * steps, Matrix(scale.asDiagonal()), objective.limiter());
  if (!inverse.allFinite()) return;
  const Vector slopes = transposed_times(inverse, found->slopes);
  const Matrix bends = restricted_to(inverse, found->bends, objective.limiter());
  for (Index j = 0; j < slopes.size(); ++j) {
    gradient[inside[j]] = slopes[j];
    for (Index i = 0; i < slopes.size(); ++i) hessian(inside[i], inside[j]) = bends(i, j);
  }
}

}  // namespace optimlab
