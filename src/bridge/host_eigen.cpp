#include <algorithm>
#include <cmath>

#include "bridge/host_routines.h"
#include "bridge/r_api.h"
#include "core/tolerances.h"
#include "program/routines/callee.h"
#include "program/routines/square_matrix.h"

namespace optimlab::routines {

namespace {

// R's own eigen() decides the signs of the vectors, and like it this reads the lower triangle.
struct SymmetricEigen {
  bool forward(const double* a, double* result, Limiter& limiter) const {
    const bool finite = std::all_of(a, a + n * n, [](double cell) { return std::isfinite(cell); });
    if (!finite || !(declared || is_symmetric(a, n))) return false;
    limiter.tick(Limiter::kWorkPerCheck + n * n * n);
    const Rcpp::NumericMatrix matrix(static_cast<int>(n), static_cast<int>(n), a);
    const RObject yes = Rf_ScalarLogical(TRUE);
    const RObject parts = call_r(Rf_install("eigen"), {matrix, yes});
    std::copy_n(REAL(VECTOR_ELT(parts, 0)), n, result);
    std::copy_n(REAL(VECTOR_ELT(parts, 1)), n * n, result + n);
    return true;
  }

  // The gap between two eigenvalues, or 0 if they are equal but for rounding.
  template <class T>
  T gap(const T* values, Index i, Index j) const {
    const double size = std::max(std::abs(primal(values[0])), std::abs(primal(values[n - 1])));
    const T difference = values[j] - values[i];
    return std::abs(primal(difference)) > tol::kEqualEigenvalues * size ? difference : T();
  }

  // First-order perturbation theory. The vectors of equal values have no derivative if the move
  // mixes them.
  bool forward(const Jet* a, Jet* result, Limiter& limiter) const {
    std::vector<double> plain(n + n * n);
    if (!forward(values_of<double>(a, n * n).data(), plain.data(), limiter)) return false;
    std::copy(plain.begin(), plain.end(), result);
    const SquareMatrix<double> vectors(n, plain.data() + n);
    for (int lane = 0; lane < Jet::kLanes; ++lane) {
      SquareMatrix<double> move(n);
      double size = 0;
      for (Index j = 0; j < n; ++j) {
        for (Index i = j; i < n; ++i)
          size += std::abs(move(i, j) = move(j, i) = a[i + j * n].tangent[lane]);
      }
      move = vectors.transposed().times(move.times(vectors, limiter), limiter);
      for (Index j = 0; j < n; ++j) {
        result[j].tangent[lane] = std::exchange(move(j, j), 0);
        for (Index i = 0; i < n; ++i) {
          const bool mixes = std::abs(move(i, j)) > tol::kFinestShare * size;
          move(i, j) = mixes ? move(i, j) / gap(plain.data(), i, j) : 0;
        }
      }
      move = vectors.times(move, limiter);
      for (Index k = 0; k < n * n; ++k) result[n + k].tangent[lane] = move.cells[k];
    }
    return true;
  }

  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    const SquareMatrix<T> vectors(n, step.result + n);
    const SquareMatrix<T> across = vectors.transposed();
    SquareMatrix<T> inner = across.times(SquareMatrix<T>(n, step.weights + n), limiter);
    for (Index j = 0; j < n; ++j) {
      const bool is_used = std::any_of(step.weights + n * (j + 1), step.weights + n * (j + 2),
                                       [](const T& weight) { return !is_zero(weight); });
      for (Index i = 0; is_used && i < n; ++i) {
        if (i == j) continue;
        if (is_zero(gap(step.result, i, j))) return false;
        inner(i, j) = inner(i, j) / gap(step.result, i, j);
      }
      inner(j, j) = step.weights[j];
    }
    const SquareMatrix<T> slopes = vectors.times(inner.times(across, limiter), limiter);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i)
        step.slopes[std::max(i, j) + std::min(i, j) * n] += slopes(i, j);
    }
    return true;
  }

  Index n;
  bool declared;
};

}  // namespace

bool is_symmetric(const double* matrix, Index order) {
  double size = 0;
  double asymmetry = 0;
  for (Index k = 0; k < order * order; ++k) {
    size += std::abs(matrix[k]);
    asymmetry += std::abs(matrix[k] - matrix[k / order + k % order * order]);
  }
  return asymmetry <= tol::kLongRounding * size;
}

std::shared_ptr<Routine> symmetric_eigen(Index order, bool declared) {
  return routine_of(SymmetricEigen{order, declared});
}

}  // namespace optimlab::routines
