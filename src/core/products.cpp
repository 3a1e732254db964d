#include "core/products.h"

#include <algorithm>

namespace optimlab {

Vector times(const MatrixRef& matrix, const Vector& vector) { return matrix * vector; }

Vector transposed_times(const MatrixRef& matrix, const Vector& vector) {
  return matrix.transpose() * vector;
}

Vector term_sizes(const MatrixRef& matrix, const Vector& vector) {
  Vector sizes = Vector::Zero(matrix.rows());
  for (Index j = 0; j < matrix.cols(); ++j) sizes += std::abs(vector[j]) * matrix.col(j).cwiseAbs();
  return sizes;
}

Matrix product(const Matrix& a, const Matrix& b, Limiter& limiter) {
  Matrix result = Matrix::Zero(a.rows(), b.cols());
  add_product(result, 1, a, b, limiter);
  return result;
}

void add_product(Eigen::Ref<Matrix> sum, double factor, const MatrixRef& a, const MatrixRef& b,
                 Limiter& limiter) {
  constexpr Index kTile = 256;
  for (Index j = 0; j < b.cols(); j += kTile) {
    const Index width = std::min(kTile, b.cols() - j);
    for (Index k = 0; k < b.rows(); k += kTile) {
      const Index depth = std::min(kTile, b.rows() - k);
      for (Index i = 0; i < a.rows(); i += kTile) {
        const Index height = std::min(kTile, a.rows() - i);
        limiter.tick(height * depth * width);
        sum.block(i, j, height, width).noalias() +=
            factor * a.block(i, k, height, depth) * b.block(k, j, depth, width);
      }
    }
  }
}

Matrix restricted_to(const Matrix& basis, const Matrix& matrix, Limiter& limiter) {
  return product(product(basis.transpose(), matrix, limiter), basis, limiter);
}

}  // namespace optimlab
