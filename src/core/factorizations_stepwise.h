#pragma once

#include <optional>
#include <vector>

#include "core/factorizations.h"

// The decompositions of matrices too large for one call of Eigen's, which no time limit or
// interrupt could stop. These report to the limiter after each column or block.
namespace optimlab::stepwise {

Spectrum symmetric_spectrum(const Matrix& matrix, Limiter& limiter);
std::optional<Matrix> cholesky(const Matrix& matrix, Limiter& limiter);
Matrix inverse_of_lower(const Matrix& factor, Limiter& limiter);

// With partial pivoting.
class Lu {
 public:
  Lu(Matrix matrix, Limiter& limiter);

  Vector pivots() const { return factors_.diagonal(); }
  Matrix solve(Matrix right) const;

 private:
  void eliminate(Index first, Index width);

  Matrix factors_;
  std::vector<Index> swapped_with_;
  Limiter& limiter_;
};

// By Householder's reflections, with the longest remaining column first.
class Qr {
 public:
  Qr(Matrix matrix, Limiter& limiter);

  // With zeros for dependent columns.
  Vector least_squares(Vector right) const;
  // An orthonormal basis of what is perpendicular to the columns. Pivots below this share of the
  // first count as zero.
  Matrix complement(double threshold) const;

 private:
  Matrix factors_;  // R, and below it the tails of the reflections' normals
  Vector weights_;
  std::vector<Index> order_;
  Index rank_ = 0;
  Limiter& limiter_;
};

}  // namespace optimlab::stepwise
