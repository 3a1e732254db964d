#include "heuristic/projection.h"

#include <algorithm>
#include <optional>

#include "core/factorizations.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

namespace {
constexpr int kMostNewtonSteps = 25;
constexpr int kMostProjectionHalvings = 4;
constexpr int kMostMargins = 9;
}  // namespace

Projection::Projection(const Space& space, Mapping& equality, Mapping& inequality, Limiter& limiter)
    : space_(space),
      equality_(equality),
      inequality_(inequality),
      limiter_(limiter),
      scales_(space.size()) {
  const bool bounded = space.bounded();
  for (Index i = 0; i < space.size(); ++i) {
    scales_[i] = space.is_whole(i) || space.width(i) == 0 ? 0 : bounded ? space.width(i) : 1;
  }
}

// Removes the excess of linear constraints. A variable that meets a bound stays there, and the
// others make up for it.
Vector Projection::nearest(const Vector& x, const Matrix& jacobian, Vector excess) const {
  Vector moved = x;
  Vector scales = scales_;
  for (bool clamped = true; clamped;) {
    Matrix rows = jacobian * scales.asDiagonal();
    const Vector units = unit_row_scale(rows);
    rows = units.asDiagonal() * rows;
    Matrix normal = product(rows, rows.transpose(), limiter_);
    normal.diagonal().array() += kProjectionRidge;
    const std::optional<Matrix> factor = cholesky(normal, limiter_);
    if (!factor) break;
    const Vector step = -scales.cwiseProduct(
        transposed_times(rows, cholesky_solve(*factor, units.cwiseProduct(excess))));
    if (!all_finite(step)) break;
    clamped = false;
    for (Index i = 0; i < x.size(); ++i) {
      if (scales[i] == 0) continue;
      moved[i] = std::clamp(x[i] + step[i], space_.lower[i], space_.upper[i]);
      if (moved[i] == x[i] + step[i]) continue;
      excess += (moved[i] - x[i]) * jacobian.col(i);
      scales[i] = 0;
      clamped = true;
    }
  }
  return moved;
}

void Projection::onto_equalities(Vector& x) {
  Vector excess = equality_.values(x);
  if (!all_finite(excess)) return;
  bool renew = jacobian_.size() == 0;
  for (int round = 0; round < kMostNewtonSteps && excess.lpNorm<Eigen::Infinity>() > kProjected;
       ++round) {
    if (renew) jacobian_ = equality_.jacobian(x, excess);
    if (!jacobian_.allFinite()) return jacobian_.resize(0, 0);
    const Vector units = unit_row_scale(jacobian_ * scales_.asDiagonal());
    const auto size = [&](const Vector& values) { return units.cwiseProduct(values).norm(); };
    const double before = size(excess);
    Vector moved = nearest(x, jacobian_, excess);
    Vector left = equality_.values(moved);
    for (int halving = 0; renew && !(size(left) < before) && halving < kMostProjectionHalvings;
         ++halving) {
      moved = x + (moved - x) / 2;
      left = equality_.values(moved);
    }
    const double after = size(left);
    if (after < before) {
      x = moved;
      excess = left;
    }
    if (renew && !(after < 0.99 * before)) return;
    renew = !(after < 0.05 * before);
  }
}

void Projection::just_inside(Vector& x) {
  const Index equalities = equality_.size();
  double share = kLeastMargin;
  for (int round = 0; round < kMostMargins; ++round, share *= 8) {
    const Vector values = inequality_.values(x);
    if (!all_finite(values) || (values.array() <= 0).all()) return;
    const Matrix slopes = inequality_.jacobian(x, values);
    const Vector margins = share * term_sizes(slopes, x.cwiseAbs() + 1e-3 * scales_);
    Matrix rows(equalities + values.size(), x.size());
    Vector excess(rows.rows());
    excess.head(equalities) = equality_.values(x);
    rows.topRows(equalities) = equality_.jacobian(x, excess.head(equalities));
    Index count = equalities;
    for (Index i = 0; i < values.size(); ++i) {
      if (!(values[i] > -margins[i])) continue;
      rows.row(count) = slopes.row(i);
      excess[count++] = values[i] + margins[i];
    }
    if (!rows.topRows(count).allFinite()) return;
    x = nearest(x, rows.topRows(count), excess.head(count));
  }
}

}  // namespace optimlab::heuristic
