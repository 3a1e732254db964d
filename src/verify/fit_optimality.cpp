#include "verify/fit_optimality.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/factorizations.h"
#include "core/residuals.h"
#include "verify/curvature.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

// Whether f rises by about `rise` along each of the axes, both ways, and along any mix of them.
bool shows_bowl(Objective& objective, const Point& at, const Matrix& axes, double rise) {
  const auto height = [&](const Vector& step) {
    const Vector x = at.x + std::sqrt(rise) * step;
    return objective.box().contains(x) ? (objective.value(x) - at.f) / rise : kNaN;
  };
  const Index n = axes.cols();
  Vector slope(n);
  Matrix curvature(n, n);
  for (Index j = 0; j < n; ++j) {
    const double ahead = height(axes.col(j));
    const double behind = height(-axes.col(j));
    slope[j] = (ahead - behind) / 2;
    curvature(j, j) = (ahead + behind) / 2;
    if (!(slope[j] * slope[j] < 4 * claims::kFitSlope * curvature(j, j))) return false;
  }
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      const double apart = slope[i] + slope[j] + curvature(i, i) + curvature(j, j);
      curvature(i, j) = curvature(j, i) = (height(axes.col(i) + axes.col(j)) - apart) / 2;
    }
  }
  if (!curvature.allFinite()) return false;
  const Vector bends = symmetric_spectrum(curvature, objective.limiter()).values;
  return bends[0] > 1 / claims::kFitCurvature && bends[n - 1] < claims::kFitCurvature;
}

}  // namespace

bool is_regular_fit(Objective& objective, const Point& at) {
  Residuals* residuals = objective.residuals();
  Matrix jacobian;
  Vector left;
  if (residuals == nullptr || at.x.size() > claims::kMostProbedAxes ||
      !residuals->jacobian(at.x, jacobian) || !residuals->values(at.x, left))
    return false;
  const Box& box = objective.box();
  const Vector gradient = transposed_times(jacobian, left);
  const std::vector<Index> free = free_variables(box, at.x, gradient);
  const auto n = static_cast<Index>(free.size());
  if (n == 0) return false;

  Matrix columns(left.size(), n);
  Vector lengths(n);
  for (Index k = 0; k < n; ++k) {
    lengths[k] = std::max(safe_norm(jacobian.col(free[k])), tol::kLeastDenominator);
    columns.col(k) = jacobian.col(free[k]) / lengths[k];
  }
  Limiter& limiter = objective.limiter();
  const Spectrum spectrum =
      symmetric_spectrum(product(columns.transpose(), columns, limiter), limiter);
  const bool is_rough = residuals->is_costly();
  if (!(std::sqrt(spectrum.values[0]) >
        (is_rough ? claims::kRoughIndependentColumns : claims::kIndependentColumns)))
    return false;
  // A step along one of these moves the residuals by 1.
  Matrix axes = Matrix::Zero(at.x.size(), n);
  for (Index k = 0; k < n; ++k) {
    axes.row(free[k]) =
        spectrum.vectors.row(k).cwiseQuotient(spectrum.values.cwiseSqrt().transpose()) / lengths[k];
  }

  const Vector slopes = transposed_times(axes, gradient);
  const double promise = slopes.squaredNorm();
  double scale = left.squaredNorm();
  if (promise > (is_rough ? claims::kRoughFitPromise : claims::kLevelPromise) * scale) {
    // The residuals of an exact fit are all error, and the variables themselves show that it is
    // over.
    const Vector step = times(axes, slopes);
    const double share = is_rough ? claims::kUnfeltStep : claims::kExactFitStep;
    if (!(step.array().abs() <= share * at.x.array().abs()).all()) return false;
    scale = std::max(scale, promise / claims::kLevelPromise);
  }

  for (Index j = 0; j < at.x.size(); ++j) {
    if (box.lower(j) == box.upper(j) || std::count(free.begin(), free.end(), j) > 0) continue;
    const double step = std::sqrt(claims::kFitHeights.front() * scale) / safe_norm(jacobian.col(j));
    Vector inside = at.x;
    inside[j] += box.inward(j, at.x[j], step, 1);
    if (!all_finite(inside) || !(objective.value(inside) > at.f)) return false;
  }
  return scale > 0 &&
         std::any_of(claims::kFitHeights.begin(), claims::kFitHeights.end(), [&](double height) {
           return shows_bowl(objective, at, axes, height * scale);
         });
}

}  // namespace optimlab
