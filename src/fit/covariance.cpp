#include "fit/covariance.h"

#include <algorithm>

#include "core/factorizations.h"
#include "fit/tolerances.h"

namespace optimlab::fit {

namespace {

Covariance no_covariance(const Matrix& free) {
  return {Matrix::Zero(free.rows(), free.rows()), std::vector<bool>(free.rows()), 0,
          free.cols() == 0};
}

// For the curvatures `values` along basis * vectors, leaving out the level ones.
Covariance spread(const Matrix& basis, const Matrix& vectors, const Vector& values, double level,
                  Limiter& limiter) {
  Covariance found;
  Matrix axes = product(basis, vectors, limiter);
  Vector involvement = Vector::Zero(basis.rows());
  for (Index k = 0; k < values.size(); ++k) {
    if (values[k] > level) {
      axes.col(k) /= std::sqrt(values[k]);
    } else {
      involvement += axes.col(k).cwiseAbs2();
      axes.col(k).setZero();
      ++found.lost;
    }
  }
  found.matrix = product(axes, axes.transpose(), limiter).selfadjointView<Eigen::Lower>();
  for (Index i = 0; i < basis.rows(); ++i) {
    found.confounded.push_back(std::sqrt(involvement[i]) > kLeastInvolvement * basis.row(i).norm());
  }
  return found;
}

}  // namespace

Covariance from_hessian(const Matrix& hessian, const Matrix& free, bool exact, Limiter& limiter) {
  const Matrix reduced = restricted_to(free, hessian, limiter);
  if (free.cols() == 0 || !reduced.allFinite()) return no_covariance(free);
  const Vector scale = unit_diagonal_scale(reduced);
  const auto [values, vectors] =
      symmetric_spectrum(scale.asDiagonal() * reduced * scale.asDiagonal(), limiter);
  const double level = exact ? kExactLevel : kDifferencedCurvature;
  // Just beside the floor of a level valley, the curvature along it is not quite 0.
  Covariance found =
      spread(free * scale.asDiagonal(), vectors, values, std::max(level, -values[0]), limiter);
  found.definite = values[0] > -std::sqrt(level);
  return found;
}

// J'J would lose half the digits. With J = QR, the eigenvalues of [0 R'; R 0] are the singular
// values of J with both signs, and each pair of eigenvectors shares a singular vector on top.
Covariance from_jacobian(const Matrix& jacobian, const Matrix& free, bool exact, Limiter& limiter) {
  const Index n = free.cols();
  if (n == 0 || !jacobian.allFinite()) return no_covariance(free);
  const Vector scale = unit_row_scale(jacobian.transpose());
  const Matrix factor = qr_factor(jacobian * scale.asDiagonal());
  Matrix paired = Matrix::Zero(2 * n, 2 * n);
  paired.block(n, 0, factor.rows(), n) = factor;
  const auto [values, vectors] = symmetric_spectrum(paired + paired.transpose(), limiter);
  const double level = exact ? kExactLevel : kDifferencedSlope;
  // Rounding must not put the two of a pair on different sides of the level.
  const Vector squares = ((values - values.reverse()) / 2).cwiseAbs2();
  Covariance found =
      spread(free * scale.asDiagonal(), vectors.topRows(n), squares, level * level, limiter);
  found.lost /= 2;
  return found;
}

}  // namespace optimlab::fit
