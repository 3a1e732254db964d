#pragma once

#include <optional>
#include <vector>

#include "core/products.h"

// Eigen's dense decompositions are slow to compile, so each is instantiated once, behind these.
// Those that take a limiter report their work to it, and can be stopped midway if it is long.
namespace optimlab {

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

// An R with no more rows than columns for which matrix = Q R, where Q has orthonormal columns.
Matrix qr_factor(const Matrix& matrix);

// An orthonormal basis, by columns, of the directions that are perpendicular to all the rows.
Matrix null_space(const Matrix& rows, Limiter& limiter);

// The factors that give each row length 1, and 1 for a row of zeros.
Vector unit_row_scale(const Matrix& matrix);

Matrix rows_of(const Matrix& matrix, const std::vector<Index>& kept);

// The rows and columns in `kept`.
Matrix submatrix(const Matrix& matrix, const std::vector<Index>& kept);

}  // namespace optimlab
