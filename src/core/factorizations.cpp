#include "core/factorizations.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace optimlab {

Spectrum symmetric_spectrum(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix lu_solve(const Matrix& matrix, const Matrix& right) {
  return Eigen::PartialPivLU<Matrix>(matrix).solve(right);
}

double log_abs_determinant(const Matrix& matrix) {
  return Eigen::PartialPivLU<Matrix>(matrix).matrixLU().diagonal().array().abs().log().sum();
}

Vector unit_diagonal_scale(const Matrix& matrix) {
  return matrix.diagonal().unaryExpr(
      [](double entry) { return std::abs(entry) > 1e-300 ? 1 / std::sqrt(std::abs(entry)) : 1.0; });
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
