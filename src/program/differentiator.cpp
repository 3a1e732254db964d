#include "program/differentiator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "program/tolerances.h"

namespace optimlab {

namespace {

double largest_entry(const Matrix& matrix) { return matrix.cwiseAbs().maxCoeff(); }

}  // namespace

bool Differentiator::is_smooth_there() const {
  return evaluator_.nonsmooth_count() == 0 || evaluator_.nonsmooth_count() == lasting_nonsmooth_;
}

bool Differentiator::gradient(const Evaluator::View& x, Eigen::Ref<Vector> result) {
  nonsmooth_.reset();
  answered_ = evaluator_.gradient(x, result);
  if (!answered_) return false;
  if (std::isfinite(result.sum()) && is_smooth_there()) return true;
  Matrix column;
  const bool usable = apply(
      [this](const Vector& at, Matrix& out) {
        out.resize(at.size(), 1);
        return evaluator_.gradient(at, out.col(0));
      },
      x, column);
  if (answered_) result = column.col(0);
  return usable;
}

bool Differentiator::jacobian(const Vector& x, Matrix& result) {
  return apply([this](const Vector& at, Matrix& out) { return evaluator_.jacobian(at, out); }, x,
               result);
}

bool Differentiator::along(const Vector& x, const Vector& direction, Matrix& result) {
  const auto rule = [&](const Vector& at, Matrix& out) {
    Vector slopes;
    const bool ran = evaluator_.along(at, direction, slopes);
    out = slopes;
    return ran;
  };
  return apply(rule, x, result);
}

bool Differentiator::hessian(const Vector& x, const Vector& weights, Matrix& result) {
  return apply([&](const Vector& at, Matrix& out) { return evaluator_.hessian(at, weights, out); },
               x, result);
}

bool Differentiator::gauss_newton(const Vector& x, const Squares& squares, Matrix& result) {
  return apply(
      [&](const Vector& at, Matrix& out) { return evaluator_.gauss_newton(at, squares, out); }, x,
      result);
}

bool Differentiator::apply_forgiving(const Rule& rule, const Vector& x, Matrix& result) {
  if (!rule(x, result)) return false;
  if (result.allFinite() || !evaluator_.forgive()) return true;
  const bool ran = rule(x, result);
  // Forgiving is slower, so it stays on only where it helps.
  if (!result.allFinite()) evaluator_.stop_forgiving();
  return ran;
}

Index Differentiator::finite_outputs(const Vector& x) {
  if (!evaluator_.evaluate(x)) return 0;
  const double* output = evaluator_.output();
  return std::count_if(output, output + program_.output.length,
                       [](double value) { return std::isfinite(value); });
}

std::optional<Differentiator::Side> Differentiator::approach(const Rule& rule, const Vector& x,
                                                             double side) {
  Vector step(x.size());
  for (Index i = 0; i < x.size(); ++i) {
    const double length = tol::kAside * oblique_share(i) * (x[i] == 0 ? 1 : std::abs(x[i]));
    step[i] = box_.inward(i, x[i], side * length, 4);
  }
  const Index wanted = finite_outputs(x);
  std::array<Matrix, 3> found;
  double multiple = 1;
  for (Matrix& derivative : found) {
    const Vector beside = x + multiple * step;
    if (finite_outputs(beside) < wanted || !apply_forgiving(rule, beside, derivative) ||
        !derivative.allFinite())
      return std::nullopt;
    lasting_nonsmooth_ = evaluator_.nonsmooth_count();
    multiple *= 2;
  }
  const Matrix limit = found[0] + (found[0] - found[1]);
  const double error = tol::kMostCurvature * largest_entry(found[2] - found[0]) +
                       tol::kDerivativeRounding * largest_entry(found[0]);
  const bool settled = largest_entry(limit - (2 * found[1] - found[2])) <= error;
  return Side{settled ? limit : found[0], error, settled};
}

bool Differentiator::apply(const Rule& rule, const Vector& x, Matrix& result) {
  nonsmooth_.reset();
  answered_ = apply_forgiving(rule, x, result);
  if (!answered_ || result.size() == 0 || is_smooth_there()) return answered_ && result.allFinite();
  const Index nonsmooth_count = evaluator_.nonsmooth_count();
  std::optional<Side> ahead = approach(rule, x, 1);
  if (ahead && lasting_nonsmooth_ == nonsmooth_count && result.allFinite()) return true;
  std::optional<Side> behind = approach(rule, x, -1);

  nonsmooth_ = {result, Matrix::Zero(result.rows(), result.cols()), false};
  if (!ahead && !behind) return false;
  const Side& one = ahead ? *ahead : *behind;
  const Side& other = behind ? *behind : *ahead;
  const double error = one.error + other.error;
  const Matrix gap = (one.limit - other.limit).cwiseAbs() / 2;
  nonsmooth_->gap = (gap.array() > error).select(gap, 0);
  nonsmooth_->settled = one.settled && other.settled;
  // Where the chain rule was right after all, its answer is the more exact.
  const Matrix mean = (one.limit + other.limit) / 2;
  const double margin = nonsmooth_->settled ? error : 0;
  result = ((result - mean).array().abs() <= margin).select(result, mean);
  // Without a jump in the program, a derivative from beside the point is a true one.
  return nonsmooth_->settled || !program_.decides;
}

}  // namespace optimlab
