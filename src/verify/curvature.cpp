#include "verify/curvature.h"

#include <algorithm>
#include <cmath>

#include "core/factorizations.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {
constexpr int kMostConjugateSteps = 60;
}

std::vector<Index> free_variables(const Box& box, const Vector& x, const Vector& gradient) {
  std::vector<Index> free;
  for (Index i = 0; i < x.size(); ++i) {
    if (!box.holds(i, x[i], gradient[i])) free.push_back(i);
  }
  return free;
}

NewtonStep descending_newton_step(const Matrix& hessian, const Vector& gradient,
                                  const std::vector<Index>& free, double noise, Limiter& limiter) {
  NewtonStep result{Vector::Zero(gradient.size()), 0, true};
  if (free.empty()) return result;
  const Matrix part = submatrix(hessian, free);
  limiter.tick(part.size());
  const Vector scale = unit_diagonal_scale(part);
  const Matrix system = scale.asDiagonal() * part * scale.asDiagonal();
  const Vector right = -scale.cwiseProduct(rows_of(gradient, free).col(0));
  Vector solution;
  const std::optional<Matrix> factor = cholesky(system, limiter);
  result.definite =
      factor && factor->diagonal().minCoeff() > std::sqrt(tol::kDefiniteMargin * noise);
  if (result.definite) {
    solution = cholesky_solve(*factor, right);
  } else {
    const Spectrum spectrum = symmetric_spectrum(system, limiter);
    solution =
        times(spectrum.vectors, transposed_times(spectrum.vectors, right)
                                    .cwiseQuotient(spectrum.values.cwiseAbs().cwiseMax(noise)));
  }
  for (Index k = 0; k < solution.size(); ++k) result.step[free[k]] = scale[k] * solution[k];
  result.promise = right.dot(solution) / 2;
  return result;
}

NewtonStep truncated_newton_step(Objective& objective, const Point& at, const Vector& gradient) {
  const Index n = gradient.size();
  const Box& box = objective.box();
  const double share = objective.has_gradient() ? tol::kCurvatureStep : tol::kRoughCurvatureStep;
  // Differences are taken around a point just inside the bounds, so that none has to pass one.
  Point centre = at;
  Vector weights = Vector::Zero(n);
  for (const Index i : free_variables(box, at.x, gradient)) {
    const double size = objective.magnitude(at.x, i);
    const double room = std::min(2 * share * size, (box.upper(i) - box.lower(i)) / 2);
    centre.x[i] = std::min(std::max(at.x[i], box.lower(i) + room), box.upper(i) - room);
    weights[i] = size * size;
  }
  Vector centre_gradient = gradient;
  if (box.bounded()) {
    centre.f = objective.value(centre.x);
    if (std::isfinite(centre.f)) objective.gradient(centre, centre_gradient);
  }
  NewtonStep result{Vector::Zero(n), 0, false};
  Vector residual = -gradient;
  Vector direction = weights.cwiseProduct(residual);
  double size = residual.dot(direction);
  const double enough = tol::kConjugateResidual * size;
  Point probe;
  Vector bend(n);
  for (int round = 0; round < kMostConjugateSteps && size > enough; ++round) {
    const double reach = share / step_share(objective, at.x, direction);
    probe.x = centre.x + reach * direction;
    box.project(probe.x);
    probe.f = objective.value(probe.x);
    if (std::isfinite(probe.f)) objective.gradient(probe, bend);
    bend = (bend - centre_gradient) / reach;
    const double curvature = direction.dot(bend);
    if (!std::isfinite(probe.f) || !(curvature > 0)) {
      result.step += direction / step_share(objective, at.x, direction);
      break;
    }
    result.step += size / curvature * direction;
    residual -= size / curvature * bend;
    const double next_size = residual.dot(weights.cwiseProduct(residual));
    direction = weights.cwiseProduct(residual) + next_size / size * direction;
    size = next_size;
  }
  result.promise = -gradient.dot(result.step) / 2;
  return result;
}

std::optional<Point> backtrack(Objective& objective, const Point& from, const Vector& gradient,
                               Vector step, int most_halvings) {
  for (int halving = 0; halving <= most_halvings; ++halving, step /= 2) {
    Point trial{from.x + step};
    objective.box().project(trial.x);
    if (trial.x == from.x) break;
    if (!all_finite(trial.x)) continue;
    trial.f = objective.value(trial.x);
    if (std::isfinite(trial.f) && trial.f < from.f &&
        trial.f <= from.f + tol::kSufficientFall * gradient.dot(trial.x - from.x))
      return trial;
  }
  return std::nullopt;
}

double step_share(const Objective& objective, const Vector& x, const Vector& step) {
  double share = 0;
  for (Index i = 0; i < x.size(); ++i)
    share = std::max(share, std::abs(step[i]) / objective.magnitude(x, i));
  return all_finite(step) ? share : kInfinity;
}

}  // namespace optimlab
