#include <algorithm>
#include <cmath>

#include "program/routines/routines.h"
#include "program/routines/square_matrix.h"

namespace optimlab::routines {

namespace {

// Scaling and squaring. With a norm of at most 1/2, the rest of the series is below rounding.
struct MatrixExponential {
  static constexpr int kTerms = 15;

  template <class T>
  double norm(const T* a) const {
    double largest = 0;
    for (Index j = 0; j < n; ++j) {
      double sum = 0;
      for (Index i = 0; i < n; ++i) sum += std::abs(primal(a[i + j * n]));
      if (!(sum <= largest)) largest = std::isnan(sum) ? kInfinity : sum;
    }
    return largest;
  }

  template <class T>
  static SquareMatrix<T> exponential(const SquareMatrix<T>& a, double norm, Limiter& limiter) {
    const int squarings = norm > 0.5 ? std::ilogb(norm) + 2 : 0;
    SquareMatrix<T> sum(a.n);
    for (int k = kTerms; k > 0; --k) {
      sum = sum.times(a, limiter);
      const double factor = std::ldexp(1.0 / k, -squarings);
      for (T& cell : sum.cells) cell = cell * factor;
      for (Index i = 0; i < a.n; ++i) sum(i, i) += 1.0;
    }
    for (int k = 0; k < squarings; ++k) sum = sum.times(sum, limiter);
    return sum;
  }

  template <class T>
  bool forward(const T* a, T* result, Limiter& limiter) const {
    if (!std::isfinite(norm(a))) return false;
    std::copy_n(exponential(SquareMatrix<T>(n, a), norm(a), limiter).cells.data(), n * n, result);
    return true;
  }

  // The gradient is the upper right block of the exponential of [A' W; 0 A'].
  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    SquareMatrix<T> blocks(2 * n);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        blocks(i, j) = blocks(n + i, n + j) = step.arguments[j + i * n];
        blocks(i, n + j) = step.weights[i + j * n];
      }
    }
    blocks = exponential(blocks, norm(step.arguments), limiter);
    for (Index k = 0; k < n * n; ++k) step.slopes[k] = blocks(k % n, n + k / n);
    return true;
  }

  Index n;
};

}  // namespace

std::shared_ptr<Routine> matrix_exponential(Index order) {
  return routine_of(MatrixExponential{order});
}

}  // namespace optimlab::routines
