#pragma once

#include <optional>
#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"

// Eigen's dense decompositions are slow to compile, so each is instantiated once, behind these.
// Those that take a limiter report their work to it, and can be stopped midway if it is long.
namespace optimlab {

// Work on three nested loops up to this, as for 300 variables, takes well under a tenth of a
// second.
constexpr Index kBriefWork = Index{300} * 300 * 300;

// Adds factor * a * b to the sum.
void add_product(Eigen::Ref<Matrix> sum, double factor, const Eigen::Ref<const Matrix>& a,
                 const Eigen::Ref<const Matrix>& b, Limiter& limiter);

template <class Left, class Right>
Matrix product(const Left& a, const Right& b, Limiter& limiter) {
  const Index work = a.size() * b.cols();
  if (work <= kBriefWork) {
    limiter.tick(work);
    return a * b;
  }
  Matrix result = Matrix::Zero(a.rows(), b.cols());
  add_product(result, 1, a, b, limiter);
  return result;
}

// basis' * matrix * basis: the quadratic form along the columns of the basis.
Matrix restricted_to(const Matrix& basis, const Matrix& matrix, Limiter& limiter);

struct Spectrum {
  Vector values;  // ascending
  Matrix vectors;
};

Spectrum symmetric_spectrum(const Matrix& matrix, Limiter& limiter);

// Solves by LU with partial pivoting. A singular matrix gives entries that are not finite.
Matrix lu_solve(const Matrix& matrix, const Matrix& right, Limiter& limiter);

// The logarithm of |det|, which exists where the determinant itself would overflow.
double log_abs_determinant(const Matrix& matrix, Limiter& limiter);

// The s for which diag(s) * matrix * diag(s) has 1, -1 or 0 along its diagonal.
Vector unit_diagonal_scale(const Matrix& matrix);

// The lower triangular L with L L' = matrix. Empty unless the matrix is positive definite.
std::optional<Matrix> cholesky(const Matrix& matrix, Limiter& limiter);
Vector cholesky_solve(const Matrix& factor, const Vector& right);
Matrix inverse_of_lower(const Matrix& factor, Limiter& limiter);

double determinant(const Matrix& matrix);

// An x that makes matrix * x - right shortest, with zeros for dependent columns.
Vector least_squares(const Matrix& matrix, const Vector& right, Limiter& limiter);

// An orthonormal basis, by columns, of the directions that are perpendicular to all the rows.
Matrix null_space(const Matrix& rows, Limiter& limiter);

// The factors that give each row length 1, and 1 for a row of zeros.
Vector unit_row_scale(const Matrix& matrix);

Matrix rows_of(const Matrix& matrix, const std::vector<Index>& kept);

// The rows and columns in `kept`.
Matrix submatrix(const Matrix& matrix, const std::vector<Index>& kept);

}  // namespace optimlab
