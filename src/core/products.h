#pragma once

#include "core/algebra.h"
#include "core/limiter.h"

// Eigen compiles a product's kernels anew in each unit and for each kind of operand, which takes
// far longer than the code around it. So dense products are compiled once, behind these.
namespace optimlab {

using MatrixRef = Eigen::Ref<const Matrix>;

// Work on three nested loops up to this, as for 300 variables, takes well under a tenth of a
// second.
constexpr Index kBriefWork = Index{300} * 300 * 300;

Vector times(const MatrixRef& matrix, const Vector& vector);
Vector transposed_times(const MatrixRef& matrix, const Vector& vector);
// |matrix| |vector|: for each entry of the product, the size of its terms.
Vector term_sizes(const MatrixRef& matrix, const Vector& vector);

// These two report their work to the limiter, and can be stopped midway if it is long.
Matrix product(const Matrix& a, const Matrix& b, Limiter& limiter);
// Adds factor * a * b to the sum.
void add_product(Eigen::Ref<Matrix> sum, double factor, const MatrixRef& a, const MatrixRef& b,
                 Limiter& limiter);

// basis' * matrix * basis: the quadratic form along the columns of the basis.
Matrix restricted_to(const Matrix& basis, const Matrix& matrix, Limiter& limiter);

}  // namespace optimlab
