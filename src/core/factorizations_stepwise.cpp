#include "core/factorizations_stepwise.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/eigen_decompositions.h"
#include "core/tolerances.h"

namespace optimlab::stepwise {

namespace {

constexpr Index kBlock = 64;
constexpr Index kMostSweepsPerEigenvalue = 30;

// Turns the column into a multiple of its first axis, which it keeps in front of the tail of the
// reflection's normal. Returns the reflection's weight.
double make_reflection(Eigen::Ref<Vector> column) {
  double weight = 0;
  double head = 0;
  column.makeHouseholderInPlace(weight, head);
  column[0] = head;
  return weight;
}

void reflect(const Eigen::Ref<const Vector>& reflection, double weight, Eigen::Ref<Vector> column) {
  const Index rest = column.size() - 1;
  const double along = weight * (column[0] + reflection.tail(rest).dot(column.tail(rest)));
  if (along == 0) return;
  column[0] -= along;
  column.tail(rest) -= along * reflection.tail(rest);
}

void reflect_columns(const Eigen::Ref<const Vector>& reflection, double weight,
                     Eigen::Ref<Matrix> columns, Limiter& limiter) {
  limiter.tick(columns.size());
  for (Index j = 0; weight != 0 && j < columns.cols(); ++j)
    reflect(reflection, weight, columns.col(j));
}

// The matrix is basis * T * basis', where T has these diagonals.
struct Tridiagonal {
  Vector diagonal;
  Vector beside;
  Matrix basis;
};

Tridiagonal tridiagonalise(Matrix lower, Limiter& limiter) {
  const Index n = lower.rows();
  Vector weights(n - 1);
  for (Index k = 0; k + 1 < n; ++k) {
    const Index rest = n - k - 1;
    limiter.tick(rest * rest);
    weights[k] = make_reflection(lower.col(k).tail(rest));
    if (weights[k] == 0) continue;
    Vector normal = lower.col(k).tail(rest);
    normal[0] = 1;
    auto corner = lower.bottomRightCorner(rest, rest);
    Vector image = corner.selfadjointView<Eigen::Lower>() * (weights[k] * normal);
    image -= weights[k] / 2 * image.dot(normal) * normal;
    corner.selfadjointView<Eigen::Lower>().rankUpdate(normal, image, -1);
  }
  Tridiagonal form{lower.diagonal(), lower.diagonal(-1), Matrix::Identity(n, n)};
  for (Index k = n - 2; k >= 0; --k) {
    const Index rest = n - k - 1;
    reflect_columns(lower.col(k).tail(rest), weights[k], form.basis.bottomRightCorner(rest, rest),
                    limiter);
  }
  return form;
}

// One implicit QR step with Wilkinson's shift: Golub and Van Loan's algorithm 8.3.2.
void chase_bulge(Tridiagonal& form, Index first, Index last) {
  Vector& diagonal = form.diagonal;
  Vector& beside = form.beside;
  const double half_gap = (diagonal[last - 1] - diagonal[last]) / 2;
  const double corner = beside[last - 1];
  const double shift =
      diagonal[last] -
      corner / (half_gap + std::copysign(std::hypot(half_gap, corner), half_gap)) * corner;
  double kept = diagonal[first] - shift;
  double bulge = beside[first];
  for (Index k = first; k < last; ++k) {
    Eigen::JacobiRotation<double> rotation;
    rotation.makeGivens(kept, bulge);
    const double c = rotation.c();
    const double s = rotation.s();
    const double upper = diagonal[k];
    const double lower = diagonal[k + 1];
    diagonal[k] = c * c * upper - 2 * c * s * beside[k] + s * s * lower;
    diagonal[k + 1] = s * s * upper + 2 * c * s * beside[k] + c * c * lower;
    beside[k] = c * s * (upper - lower) + (c * c - s * s) * beside[k];
    if (k > first) beside[k - 1] = c * kept - s * bulge;
    kept = beside[k];
    if (k + 1 < last) {
      bulge = -s * beside[k + 1];
      beside[k + 1] *= c;
    }
    form.basis.applyOnTheRight(k, k + 1, rotation);
  }
}

// False if the sweeps do not converge.
bool diagonalise(Tridiagonal& form, Limiter& limiter) {
  const Index n = form.diagonal.size();
  // The matrix had 1 as its largest entry, so the second term is far below its rounding error.
  const auto splits_after = [&](Index k) {
    return std::abs(form.beside[k]) <=
           kEpsilon * (std::abs(form.diagonal[k]) + std::abs(form.diagonal[k + 1]) + kEpsilon);
  };
  Index last = n - 1;
  for (Index sweep = 0; sweep < kMostSweepsPerEigenvalue * n; ++sweep) {
    while (last > 0 && splits_after(last - 1)) --last;
    if (last == 0) return true;
    Index first = last - 1;
    while (first > 0 && !splits_after(first - 1)) --first;
    if (first > 0) form.beside[first - 1] = 0;
    limiter.tick(n * (last - first));
    chase_bulge(form, first, last);
  }
  return false;
}

// Overwrites `right` with its solution for the triangle of `factors` that kMode names.
template <unsigned kMode>
void substitute(const Eigen::Ref<const Matrix>& factors, Eigen::Ref<Matrix> right,
                Limiter& limiter) {
  constexpr bool kUpwards = kMode == Eigen::Upper;
  const Index n = factors.rows();
  for (Index done = 0; done < n; done += kBlock) {
    const Index width = std::min(kBlock, n - done);
    const Index rest = n - done - width;
    const Index first = kUpwards ? rest : done;
    const Index first_left = kUpwards ? 0 : done + width;
    Matrix solved = right.middleRows(first, width);
    const Matrix corner = factors.block(first, first, width, width);
    corner.triangularView<kMode>().solveInPlace(solved);
    right.middleRows(first, width) = solved;
    add_product(right.middleRows(first_left, rest), -1,
                factors.block(first_left, first, rest, width), solved, limiter);
  }
}

}  // namespace

Spectrum symmetric_spectrum(const Matrix& matrix, Limiter& limiter) {
  const Index n = matrix.rows();
  Spectrum spectrum{Vector::Constant(n, kNaN), Matrix::Constant(n, n, kNaN)};
  if (!matrix.allFinite()) return spectrum;
  const double scale = std::max(matrix.cwiseAbs().maxCoeff(), tol::kLeastDenominator);
  Tridiagonal form = tridiagonalise(matrix / scale, limiter);
  if (!diagonalise(form, limiter)) return spectrum;
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return form.diagonal[a] < form.diagonal[b]; });
  for (Index k = 0; k < n; ++k) {
    spectrum.values[k] = scale * form.diagonal[order[k]];
    spectrum.vectors.col(k) = form.basis.col(order[k]);
  }
  return spectrum;
}

std::optional<Matrix> cholesky(const Matrix& matrix, Limiter& limiter) {
  const Index n = matrix.rows();
  Matrix factor = Matrix::Zero(n, n);
  for (Index first = 0; first < n; first += kBlock) {
    const Index width = std::min(kBlock, n - first);
    const Index below = n - first - width;
    Matrix panel = matrix.block(first, first, n - first, width);
    add_product(panel, -1, factor.bottomLeftCorner(n - first, first),
                factor.block(first, 0, width, first).transpose(), limiter);
    const std::optional<Matrix> corner = optimlab::cholesky(panel.topRows(width), limiter);
    if (!corner) return std::nullopt;
    Matrix solved = panel.bottomRows(below).transpose();
    substitute<Eigen::Lower>(*corner, solved, limiter);
    factor.block(first, first, width, width) = *corner;
    factor.block(first + width, first, below, width) = solved.transpose();
  }
  return factor;
}

Matrix inverse_of_lower(const Matrix& factor, Limiter& limiter) {
  const Index n = factor.rows();
  Matrix inverse = Matrix::Identity(n, n);
  for (Index first = 0; first < n; first += kBlock) {
    const Index rest = n - first;
    substitute<Eigen::Lower>(factor.bottomRightCorner(rest, rest),
                             inverse.block(first, first, rest, std::min(kBlock, rest)), limiter);
  }
  return inverse;
}

Lu::Lu(Matrix matrix, Limiter& limiter) : factors_(std::move(matrix)), limiter_(limiter) {
  const Index n = factors_.rows();
  for (Index first = 0; first < n; first += kBlock) {
    const Index width = std::min(kBlock, n - first);
    const Index rest = n - first - width;
    eliminate(first, width);
    auto upper = factors_.block(first, first + width, width, rest);
    substitute<Eigen::UnitLower>(factors_.block(first, first, width, width), upper, limiter);
    add_product(factors_.bottomRightCorner(rest, rest), -1,
                factors_.block(first + width, first, rest, width), upper, limiter);
  }
}

// Within these columns only, except that whole rows are swapped.
void Lu::eliminate(Index first, Index width) {
  const Index n = factors_.rows();
  for (Index k = first; k < first + width; ++k) {
    limiter_.tick(n * width);
    Index offset = 0;
    factors_.col(k).tail(n - k).cwiseAbs().maxCoeff(&offset);
    swapped_with_.push_back(k + offset);
    if (offset > 0) factors_.row(k).swap(factors_.row(k + offset));
    if (factors_(k, k) == 0) continue;
    auto multipliers = factors_.col(k).tail(n - k - 1);
    multipliers /= factors_(k, k);
    for (Index j = k + 1; j < first + width; ++j)
      factors_.col(j).tail(n - k - 1) -= factors_(k, j) * multipliers;
  }
}

Matrix Lu::solve(Matrix right) const {
  for (Index j = 0; j < right.cols(); ++j) {
    for (Index k = 0; k < right.rows(); ++k) std::swap(right(k, j), right(swapped_with_[k], j));
  }
  substitute<Eigen::UnitLower>(factors_, right, limiter_);
  substitute<Eigen::Upper>(factors_, right, limiter_);
  return right;
}

Qr::Qr(Matrix matrix, Limiter& limiter)
    : factors_(std::move(matrix)),
      weights_(factors_.diagonalSize()),
      order_(factors_.cols()),
      limiter_(limiter) {
  std::iota(order_.begin(), order_.end(), 0);
  const Index columns = factors_.cols();
  Vector squares = factors_.colwise().squaredNorm();
  const double rounding = kEpsilon * kEpsilon * squares.maxCoeff();
  for (; rank_ < weights_.size(); ++rank_) {
    const Index k = rank_;
    const Index rest = factors_.rows() - k;
    limiter.tick(rest * (columns - k));
    Index offset = 0;
    if (squares.tail(columns - k).maxCoeff(&offset) <= rounding) break;
    factors_.col(k).swap(factors_.col(k + offset));
    std::swap(order_[k], order_[k + offset]);
    weights_[k] = make_reflection(factors_.col(k).tail(rest));
    for (Index j = k + 1; j < columns; ++j) {
      reflect(factors_.col(k).tail(rest), weights_[k], factors_.col(j).tail(rest));
      squares[j] = factors_.col(j).tail(rest - 1).squaredNorm();
    }
  }
}

Vector Qr::least_squares(Vector right) const {
  for (Index k = 0; k < rank_; ++k) {
    const Index rest = right.size() - k;
    reflect(factors_.col(k).tail(rest), weights_[k], right.tail(rest));
  }
  Vector solution = Vector::Zero(factors_.cols());
  for (Index k = rank_ - 1; k >= 0; --k) {
    solution[order_[k]] = right[k] / factors_(k, k);
    right.head(k) -= solution[order_[k]] * factors_.col(k).head(k);
  }
  return solution;
}

Matrix Qr::complement(double threshold) const {
  const Index n = factors_.rows();
  const Index rank =
      (factors_.diagonal().head(rank_).array().abs() > threshold * std::abs(factors_(0, 0)))
          .count();
  Matrix basis = Matrix::Identity(n, n).rightCols(n - rank);
  for (Index k = rank - 1; k >= 0; --k)
    reflect_columns(factors_.col(k).tail(n - k), weights_[k], basis.bottomRows(n - k), limiter_);
  return basis;
}

}  // namespace optimlab::stepwise
