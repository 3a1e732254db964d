#include "calculus/sequences.h"

#include <algorithm>
#include <cmath>

#include "calculus/tolerances.h"
#include "core/factorizations.h"
#include "core/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostModes = 6;

// The largest modulus of a root of the recurrence, by Gelfand's formula on its companion matrix.
double dominant_root(const Vector& coefficients) {
  const Index modes = coefficients.size();
  Matrix power = Matrix::Zero(modes, modes);
  power.row(0) = coefficients;
  for (Index i = 1; i < modes; ++i) power(i, i - 1) = 1;
  double logarithm = 0;
  for (int squarings = 0; squarings < 50; ++squarings) {
    const double size = power.norm();
    logarithm += std::ldexp(std::log(size), -squarings);
    power = (power.lazyProduct(power) / (size * size)).eval();
  }
  return std::exp(logarithm);
}

struct Recurrence {
  double misfit;
  double rate;
};

// Prony's method: fits each gap from `first` to `last` as one combination of the `modes` before it.
Recurrence fit_recurrence(const Matrix& gaps, Index modes, Index first, Index last) {
  const Index n = gaps.rows();
  Matrix columns(n * (last - first + 1), modes + 1);
  for (Index k = first; k <= last; ++k) {
    for (Index j = 0; j <= modes; ++j) {
      columns.col(j).segment(n * (k - first), n) =
          gaps.col(j < modes ? k - 1 - j : k) / gaps.col(k - 1).norm();
    }
  }
  const Matrix before = columns.leftCols(modes);
  const Vector fitted = columns.col(modes);
  Limiter unlimited;
  const Vector coefficients = least_squares(before, fitted, unlimited);
  const double misfit = (before.lazyProduct(coefficients) - fitted).norm() / fitted.norm();
  return {misfit, dominant_root(coefficients)};
}

// The rate of a sum of geometric sequences, as on a quadratic, or NaN for any other sequence.
double exact_rate(const Matrix& gaps) {
  // In a longer one the fast modes have died out, and local_rate() will do.
  constexpr Index kMostTerms = 200;
  const Index last = gaps.cols() - 1;
  if (last > kMostTerms) return kNaN;
  double before = 1;
  for (Index modes = 1; modes <= kMostModes; ++modes) {
    if (gaps.rows() * (last - modes + 1) < modes + 2) break;
    const Recurrence fit = fit_recurrence(gaps, modes, modes, last);
    if (fit.misfit < tol::kExactRecurrence * before) return fit.rate;
    if (fit.misfit < tol::kExactRecurrence) break;
    before = fit.misfit;
  }
  return kNaN;
}

// The slowest rate that the gaps up to `last` show, were the iteration linear there.
double local_rate(const Matrix& gaps, Index last) {
  for (Index modes = 1; modes <= std::min({gaps.rows(), last, kMostModes}); ++modes) {
    const Recurrence fit = fit_recurrence(gaps, modes, last, last);
    if (fit.misfit < tol::kExactRecurrence) return fit.rate;
  }
  return kNaN;
}

// While a fast mode dies out, the lengths of the gaps hide the slow one that sets the rate.
double slowest_rate(const Matrix& gaps) {
  if (const double rate = exact_rate(gaps); !std::isnan(rate)) return rate;
  const Index last = gaps.cols() - 1;
  if (gaps.rows() == 1) return kNaN;
  const double rate = local_rate(gaps, last);
  const double earlier = local_rate(gaps, std::max((last + 1) / 2, std::min(last, gaps.rows())));
  return std::abs(std::log(rate) / std::log(earlier) - 1) < tol::kLinearOrder ? rate : kNaN;
}

}  // namespace

Matrix aitken(const Matrix& sequences) {
  Matrix faster(sequences.rows() - 2, sequences.cols());
  for (Index j = 0; j < faster.cols(); ++j) {
    for (Index i = 0; i < faster.rows(); ++i) {
      const double latest = sequences(i + 2, j);
      const double step = latest - sequences(i + 1, j);
      const double bend = step - (sequences(i + 1, j) - sequences(i, j));
      // A sequence that has arrived, or moves in a straight line, has nothing to extrapolate.
      faster(i, j) = std::abs(bend) <= tol::kLastDigits * std::abs(latest)
                         ? latest
                         : latest - step / bend * step;
    }
  }
  return faster;
}

Convergence estimate_convergence(const Matrix& gaps) {
  const Vector errors = gaps.colwise().norm();
  const Index last = errors.size() - 1;
  if (last < 2) return {};
  const auto gain = [&](Index to, Index lag) { return std::log(errors[to - lag] / errors[to]); };
  const auto order_over = [&](Index lag) {
    if (last < 2 * lag || !(gain(last, lag) > 0 && gain(last - lag, lag) > 0)) return kNaN;
    return std::pow(gain(last, lag) / gain(last - lag, lag), 1 / static_cast<double>(lag));
  };
  // Steepest descent zigzags, so steps are compared in pairs unless the last two are clearly
  // faster.
  double order = order_over(2);
  const bool linear = std::abs(order - 1) < tol::kLinearOrder;
  if (std::isnan(order) || (!linear && gain(last - 1, 1) > 2 && order_over(1) > 1.8))
    order = order_over(1);
  const Index span = last < 4 ? last : 2 * (last / 4);
  if (!(order > 1.1) || gain(last, 2) < 2) {
    const double slowest = slowest_rate(gaps);
    if (slowest < 1 - tol::kSteadyRate) return {1, slowest, false};
    if (!std::isnan(slowest) || !(gain(last, span) > 0)) return {};
    // Errors like 1 / k gain ever less, where linear ones keep their pace.
    const bool sublinear = last >= 16 &&
                           gain(last, span / 2) < 0.8 * gain(last - span / 2, span / 2) &&
                           gain(last, 2) < 0.4;
    const Index window = linear || last < 4 ? 2 : span;
    return {linear ? order : 1, std::exp(-gain(last, window) / static_cast<double>(window)),
            sublinear};
  }
  return {order, errors[last] / std::pow(errors[last - 1], order), false};
}

}  // namespace optimlab
