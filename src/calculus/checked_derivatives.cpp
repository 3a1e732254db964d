#include "calculus/checked_derivatives.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "calculus/tolerances.h"
#include "core/slope_check.h"

namespace optimlab {

namespace {

constexpr int kQuotientLevels = 10;

// Past this many operations for one evaluation along each axis, the axes are not gone through.
constexpr double kMostCheckingWork = 1e8;

// Of many variables some are always tiny, so that is looked into only with few.
constexpr Index kMostForCancellation = 16;

struct Extrapolated {
  Vector slopes;
  Vector errors;
};

// Richardson's table of difference quotients, and for each value its steadiest entry. `side` is 0
// for central quotients.
Extrapolated extrapolate(const Section& section, double side) {
  const Index count = section.centre.size();
  Extrapolated best{Vector::Constant(count, kNaN), Vector::Constant(count, kInfinity)};
  const double gain = side == 0 ? 4 : 2;
  std::vector<Vector> above;
  for (int level = 0; level < kQuotientLevels; ++level) {
    const double step = std::ldexp(tol::kLongestQuotientStep, -level);
    std::vector<Vector> row = {side == 0
                                   ? Vector((section.rise(step) - section.rise(-step)) / (2 * step))
                                   : Vector(section.rise(side * step) / (side * step))};
    double weight = gain;
    for (const Vector& coarser : above) {
      row.emplace_back(row.back() + (row.back() - coarser) / (weight - 1));
      const Vector errors =
          (row.back() - coarser).cwiseAbs() + kEpsilon / step * section.centre.cwiseAbs();
      best.slopes = (errors.array() < best.errors.array()).select(row.back(), best.slopes);
      best.errors = (errors.array() < best.errors.array()).select(errors, best.errors);
      weight *= gain;
    }
    above = std::move(row);
  }
  return best;
}

// One-sided at the end of the function's domain.
Extrapolated slopes_by_values(const Section& section) {
  Extrapolated found = extrapolate(section, 0);
  for (const double side : {1.0, -1.0}) {
    if (all_finite(found.slopes)) break;
    const Extrapolated other = extrapolate(section, side);
    found.errors = found.slopes.array().isFinite().select(found.errors, other.errors);
    found.slopes = found.slopes.array().isFinite().select(found.slopes, other.slopes);
  }
  return found;
}

Exactness confirm_column(const Section& section,
                         const std::optional<Differentiator::Nonsmooth>& nonsmooth,
                         Eigen::Ref<Vector> slopes) {
  const double length = section.direction.lpNorm<Eigen::Infinity>();
  const std::vector<SlopeVerdict> verdicts = judge_slopes(section, length * slopes);
  Exactness exactness = Exactness::Exact;
  std::optional<Extrapolated> measured;
  for (Index k = 0; k < slopes.size(); ++k) {
    if (!std::isfinite(section.centre[k]) || verdicts[k] == SlopeVerdict::Agrees) continue;
    if (verdicts[k] != SlopeVerdict::Wrong) {
      // At a smooth point, a kink or a jump is merely nearby.
      const bool here = nonsmooth && (verdicts[k] == SlopeVerdict::Steep || !nonsmooth->settled);
      if (here && std::isfinite(slopes[k])) exactness = Exactness::Missing;
      continue;
    }
    if (!measured) measured = slopes_by_values(section);
    const double slope = measured->slopes[k];
    if (!std::isfinite(slope) || std::abs(slope - length * slopes[k]) <= 4 * measured->errors[k])
      continue;
    slopes[k] = slope / length;
    exactness = std::max(exactness, Exactness::Differenced);
  }
  return exactness;
}

// Just beside a limiting case, a formula such as (exp(r) - 1) / r is all rounding error, and so is
// its derivative. Long steps across the point then agree with each other, and short ones do not.
Exactness mend_cancellation(Section section, Index i, Eigen::Ref<Vector> slopes) {
  const double size = std::abs(section.x[i]);
  section.direction = Vector::Unit(section.x.size(), i);
  const Extrapolated far = extrapolate(section, 0);
  section.direction *= size;
  const Extrapolated near = extrapolate(section, 0);
  Exactness exactness = Exactness::Exact;
  for (Index k = 0; k < slopes.size(); ++k) {
    const auto agrees = [&](double slope) {
      return std::abs(slope - slopes[k]) <= tol::kSteadyQuotient * std::abs(slope);
    };
    const bool steady = far.errors[k] < tol::kSteadyQuotient * std::abs(far.slopes[k]);
    if (!steady || agrees(far.slopes[k]) || agrees(near.slopes[k] / size)) continue;
    slopes[k] = far.slopes[k];
    exactness = Exactness::Differenced;
  }
  return exactness;
}

bool is_tiny(double x) { return x != 0 && std::abs(x) < tol::kTinyVariable; }

Vector sizes_of(const Vector& x) { return (x.array() == 0).select(1.0, x.cwiseAbs()); }

}  // namespace

void CheckedDerivatives::values(const Vector& x, Vector& result) {
  limiter_.tick(program_.program().work + x.size());
  result.setConstant(program_.program().output.length, kNaN);
  if (evaluator().evaluate(x)) std::copy_n(evaluator().output(), result.size(), result.data());
}

CheckedDerivatives::Field CheckedDerivatives::value_field() {
  return [this](const Vector& x, Vector& result) { values(x, result); };
}

bool CheckedDerivatives::is_beyond_doubt(bool usable) const {
  return usable && !program_.nonsmooth() && !program_.program().decides;
}

// `slopes` has a column for each variable.
Exactness CheckedDerivatives::confirm(const Field& field, const Vector& x, Matrix& slopes,
                                      const std::optional<Differentiator::Nonsmooth>& nonsmooth) {
  Exactness exactness = Exactness::Exact;
  if (nonsmooth) {
    const auto shaped = [&](const Matrix& part) {
      return Eigen::Map<const Matrix>(part.data(), slopes.rows(), slopes.cols());
    };
    const Matrix on_branch = shaped(nonsmooth->on_branch);
    const Matrix gap = shaped(nonsmooth->gap);
    // At a kink, any number between the sides is as good as their mean.
    const auto between = (on_branch - slopes).array().abs() <= 1.001 * gap.array();
    slopes = nonsmooth->settled ? Matrix(between.select(on_branch, slopes)) : on_branch;
    if (nonsmooth->settled && !gap.isZero(0)) exactness = Exactness::Missing;
    if (nonsmooth->settled && !program_.program().decides) return exactness;
  }
  Vector centre(slopes.rows());
  field(x, centre);
  const Vector sizes = sizes_of(x);
  const bool may_cancel = program_.program().decides && x.size() <= kMostForCancellation &&
                          std::any_of(x.data(), x.data() + x.size(), is_tiny);
  if (!nonsmooth && !may_cancel && slopes.allFinite() &&
      !contradicts(field, open_, x, centre, sizes, slopes))
    return exactness;
  const auto work = static_cast<double>(x.size()) * static_cast<double>(program_.program().work);
  if (work > kMostCheckingWork) {
    const bool holds =
        nonsmooth && nonsmooth->settled && !contradicts(field, open_, x, centre, sizes, slopes);
    return holds ? exactness : Exactness::Missing;
  }
  Section section{field, open_, x, centre, sizes};
  for (Index i = 0; i < x.size(); ++i) {
    if (may_cancel && is_tiny(x[i]) &&
        mend_cancellation(section, i, slopes.col(i)) != Exactness::Exact) {
      exactness = std::max(exactness, Exactness::Differenced);
      continue;
    }
    section.direction = axis_direction(section, i, sizes[i]);
    exactness = std::max(exactness, confirm_column(section, nonsmooth, slopes.col(i)));
  }
  return exactness;
}

std::optional<Exactness> CheckedDerivatives::gradient(const Evaluator::View& x,
                                                      Eigen::Ref<Vector> result) {
  if (is_beyond_doubt(program_.gradient(x, result))) return Exactness::Exact;
  if (!program_.answered()) return std::nullopt;
  Matrix row = result.transpose();
  const Exactness exactness = confirm(value_field(), x, row, program_.nonsmooth());
  result = row.transpose();
  return exactness;
}

std::optional<Exactness> CheckedDerivatives::jacobian(const Vector& x, Matrix& result) {
  if (is_beyond_doubt(program_.jacobian(x, result))) return Exactness::Exact;
  if (!program_.answered()) return std::nullopt;
  return confirm(value_field(), x, result, program_.nonsmooth());
}

std::optional<Exactness> CheckedDerivatives::along(const Vector& x, const Vector& direction,
                                                   Matrix& result) {
  if (is_beyond_doubt(program_.along(x, direction, result))) return Exactness::Exact;
  if (!program_.answered()) return std::nullopt;
  const double share = direction.cwiseQuotient(sizes_of(x)).lpNorm<Eigen::Infinity>();
  if (share == 0) return Exactness::Exact;
  // As a function of one variable whose size is 1 / share.
  const Vector origin = Vector::Constant(1, 1 / share);
  const auto on_line = [&](const Vector& t, Vector& out) {
    values(x + (t[0] - origin[0]) * direction, out);
  };
  return confirm(on_line, origin, result, program_.nonsmooth());
}

std::optional<Exactness> CheckedDerivatives::hessian(const Vector& x, Matrix& result) {
  if (is_beyond_doubt(program_.hessian(x, Vector::Ones(1), result))) return Exactness::Exact;
  if (!program_.answered()) return std::nullopt;
  std::optional<Differentiator::Nonsmooth> nonsmooth = program_.nonsmooth();
  Vector slope(x.size());
  const Exactness of_gradient = gradient(x, slope).value_or(Exactness::Missing);
  const auto gradients = [&](const Vector& at, Vector& out) {
    limiter_.tick(program_.program().work + x.size());
    const bool found =
        (of_gradient != Exactness::Differenced && program_.gradient(at, out)) || gradient(at, out);
    if (!found || !evaluator().evaluate(at) || !std::isfinite(*evaluator().output()))
      out.setConstant(kNaN);
  };
  const Exactness exactness = confirm(gradients, x, result, nonsmooth);
  result = ((result + result.transpose()) / 2).eval();
  return std::max(exactness, of_gradient);
}

}  // namespace optimlab
