#include "core/factorizations.h"

#include <algorithm>

#include "core/eigen_decompositions.h"
#include "core/factorizations_stepwise.h"
#include "core/tolerances.h"

namespace optimlab {

namespace {

// Reports the work of decomposing the matrix, and tells whether that has to be done in steps.
bool takes_long(const Matrix& matrix, Limiter& limiter) {
  const Index work = matrix.size() * matrix.diagonalSize();
  limiter.tick(work);
  return work > kBriefWork;
}

}  // namespace

Spectrum symmetric_spectrum(const Matrix& matrix, Limiter& limiter) {
  if (takes_long(matrix, limiter)) return stepwise::symmetric_spectrum(matrix, limiter);
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix lu_solve(const Matrix& matrix, const Matrix& right, Limiter& limiter) {
  if (takes_long(matrix, limiter)) return stepwise::Lu(matrix, limiter).solve(right);
  return Eigen::PartialPivLU<Matrix>(matrix).solve(right);
}

double log_abs_determinant(const Matrix& matrix, Limiter& limiter) {
  if (takes_long(matrix, limiter))
    return stepwise::Lu(matrix, limiter).pivots().array().abs().log().sum();
  return Eigen::PartialPivLU<Matrix>(matrix).matrixLU().diagonal().array().abs().log().sum();
}

Vector unit_diagonal_scale(const Matrix& matrix) {
  return matrix.diagonal().unaryExpr([](double entry) {
    return std::abs(entry) > tol::kLeastDenominator ? 1 / std::sqrt(std::abs(entry)) : 1.0;
  });
}

std::optional<Matrix> cholesky(const Matrix& matrix, Limiter& limiter) {
  if (takes_long(matrix, limiter)) return stepwise::cholesky(matrix, limiter);
  const Eigen::LLT<Matrix> factors(matrix);
  if (factors.info() != Eigen::Success || !factors.matrixLLT().diagonal().allFinite())
    return std::nullopt;
  return Matrix(factors.matrixL());
}

Vector cholesky_solve(const Matrix& factor, const Vector& right) {
  const auto lower = factor.triangularView<Eigen::Lower>();
  return lower.transpose().solve(lower.solve(right));
}

Matrix inverse_of_lower(const Matrix& factor, Limiter& limiter) {
  if (takes_long(factor, limiter)) return stepwise::inverse_of_lower(factor, limiter);
  return factor.triangularView<Eigen::Lower>().solve(
      Matrix::Identity(factor.rows(), factor.cols()));
}

double determinant(const Matrix& matrix) {
  return Eigen::PartialPivLU<Matrix>(matrix).determinant();
}

Vector least_squares(const Matrix& matrix, const Vector& right, Limiter& limiter) {
  if (matrix.isZero(0)) return Vector::Zero(matrix.cols());
  if (takes_long(matrix, limiter)) return stepwise::Qr(matrix, limiter).least_squares(right);
  return Eigen::ColPivHouseholderQR<Matrix>(matrix).solve(right);
}

Matrix qr_factor(const Matrix& matrix) {
  const Eigen::ColPivHouseholderQR<Matrix> factors(matrix);
  Matrix factor = Matrix::Zero(matrix.diagonalSize(), matrix.cols());
  for (Index j = 0; j < factor.cols(); ++j) {
    for (Index i = 0; i < std::min(j + 1, factor.rows()); ++i)
      factor(i, factors.colsPermutation().indices()[j]) = factors.matrixQR()(i, j);
  }
  return factor;
}

Matrix null_space(const Matrix& rows, Limiter& limiter) {
  const Index n = rows.cols();
  if (rows.isZero(0)) return Matrix::Identity(n, n);
  const Matrix columns = (unit_row_scale(rows).asDiagonal() * rows).transpose();
  // The basis is square however few the rows are.
  if (takes_long(columns, limiter) || n * columns.size() > kBriefWork)
    return stepwise::Qr(columns, limiter).complement(tol::kDependentRows);
  Eigen::ColPivHouseholderQR<Matrix> factors(columns);
  factors.setThreshold(tol::kDependentRows);
  return Matrix(factors.householderQ()).rightCols(n - factors.rank());
}

Vector unit_row_scale(const Matrix& matrix) {
  Vector scale(matrix.rows());
  for (Index i = 0; i < scale.size(); ++i) {
    const double length = safe_norm(matrix.row(i));
    scale[i] = length > tol::kLeastDenominator ? 1 / length : 1;
  }
  return scale;
}

Matrix rows_of(const Matrix& matrix, const std::vector<Index>& kept) {
  Matrix part(kept.size(), matrix.cols());
  for (Index i = 0; i < part.rows(); ++i) part.row(i) = matrix.row(kept[i]);
  return part;
}

Matrix submatrix(const Matrix& matrix, const std::vector<Index>& kept) {
  const auto size = static_cast<Index>(kept.size());
  Matrix part(size, size);
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < size; ++i) part(i, j) = matrix(kept[i], kept[j]);
  }
  return part;
}

}  // namespace optimlab
