#pragma once

#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"
#include "linear/tolerances.h"

namespace optimlab {

struct PivotTolerances {
  double cancellation = tol::kCancellation;
  double smallest_pivot = tol::kTableauPivot;
};

inline double difference(double a, double b, double cancellation) {
  const double result = a - b;
  return std::abs(result) <= cancellation * std::abs(a) ? 0 : result;
}

// A simplex table in the lecture's layout: constraint rows, then the reduced costs of a
// maximisation, with the right-hand side in the last column.
class Tableau {
 public:
  static constexpr Index kNone = -1;

  Tableau(Matrix cells, std::vector<Index> basis, PivotTolerances tolerances = {});

  Index rows() const { return cells_.rows() - 1; }
  Index columns() const { return cells_.cols() - 1; }
  const Matrix& cells() const { return cells_; }
  const std::vector<Index>& basis() const { return basis_; }
  double rhs(Index row) const { return cells_(row, columns()); }
  void clear_rhs(Index row) { cells_(row, columns()) = 0; }

  // Rewrites the bottom row for these costs and the present basis.
  void price(const Vector& cost);

  // Dantzig's rule among the first `count` columns: the largest reduced cost / unit, first on ties.
  Index steepest_column(Index count, const Vector& units) const;
  // Bland's rule: the first positive reduced cost.
  Index first_column(Index count) const;

  // The ratio test. Ties go lexicographically by the `reference` columns, last first, which rules
  // out cycling; with no reference they go to the lowest basic variable, as Bland's rule needs.
  Index leaving_row(Index column, const std::vector<Index>& reference) const;

  void pivot(Index row, Index column);

  // Derives the table for the present basis from the first one again, which sheds the rounding
  // errors of many pivots. False if the basis turns out to be singular.
  bool rebuild(const Matrix& first_cells, Limiter& limiter);

 private:
  Matrix cells_;
  std::vector<Index> basis_;
  PivotTolerances tolerances_;
};

}  // namespace optimlab
