#pragma once

#include <type_traits>
#include <utility>

#include "core/types.h"
#include "program/jet.h"

// Blocked products and triangular solves, on doubles and on jets. A matrix of jets is read as a
// matrix of values and one for each tangent, so the same kernels serve both.
namespace optimlab {

// Consecutive rows or columns.
struct Range {
  Index first;
  Index size;

  // The cut falls between the tiles of a product.
  std::pair<Range, Range> halves() const;
};

// A triangle of no more rows than this is not cut in halves.
constexpr Index kLargestLeaf = 12;

// Entry (i, j) is at[i * row_step + j * column_step] if lowest <= j - i <= highest. The others
// count as 0, and are neither read nor written.
struct MatrixView {
  static constexpr Index kAnyOffset = Index{1} << 30;

  double* at;
  Index rows;
  Index columns;
  Index row_step;
  Index column_step;
  unsigned lanes = 0;  // a bit for each tangent that may differ from 0
  Index lowest = -kAnyOffset;
  Index highest = kAnyOffset;

  double& entry(Index i, Index j) const { return at[i * row_step + j * column_step]; }
  MatrixView operator()(Range down, Range across) const;
  MatrixView transpose() const;
  MatrixView upper() const;
  MatrixView strictly_lower() const;
};

template <class T>
constexpr bool kHasView = std::is_same_v<T, double> || std::is_same_v<T, Jet>;

// Of a column-major matrix. Only the view that takes a result is written to.
MatrixView view_of(const double* values, Index rows, Index columns, unsigned lanes = 0);
MatrixView view_of(const Jet* values, Index rows, Index columns, unsigned lanes);

inline unsigned lanes_in_use(const double* /*values*/, Index /*count*/) { return 0; }
unsigned lanes_in_use(const Jet* values, Index count);

// result += factor * a * b
void add_blocked_product(const MatrixView& result, double factor, const MatrixView& a,
                         const MatrixView& b);

// sides = triangle^-1 sides. A triangle without its diagonal has ones there.
void solve_blocked(const MatrixView& triangle, const MatrixView& sides);

}  // namespace optimlab
