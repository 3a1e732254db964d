#pragma once

#include "core/algebra.h"
#include "core/eigen_sparse.h"

namespace optimlab::sparse {

using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// A Jacobian that stays sparse where outputs depend on x through long sums or recurrences. Some
// inner results, the links, count as further variables, with columns after those of x.
struct Jacobian {
  Rows outputs;
  Rows links;  // each in terms of x and of the links before it

  Index variables() const { return links.cols() - links.rows(); }

  // A move of x, followed by the moves of the links that it brings about.
  Vector extended(const Vector& move) const {
    Vector all(links.cols());
    all.head(variables()) = move;
    for (Index k = 0; k < links.rows(); ++k) all[variables() + k] = links.row(k).dot(all);
    return all;
  }

  // Passes the slopes by the links on to x. Those of the links become their total slopes.
  void pass_back(Vector& slopes) const {
    for (Index k = links.rows() - 1; k >= 0; --k) {
      const double slope = slopes[variables() + k];
      for (Rows::InnerIterator entry(links, k); entry; ++entry)
        slopes[entry.col()] += slope * entry.value();
    }
  }

  Vector times(const Vector& move) const { return outputs * extended(move); }

  // The gradient of the weighted sum of the outputs.
  Vector gradient(const Vector& weights) const {
    Vector slopes = outputs.transpose() * weights;
    pass_back(slopes);
    return slopes.head(variables());
  }
};

}  // namespace optimlab::sparse
