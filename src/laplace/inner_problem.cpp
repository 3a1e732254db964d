#include "laplace/inner_problem.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/sparse_ldl.h"
#include "laplace/tolerances.h"
#include "program/sparse/derivatives.h"
#include "program/special.h"

namespace optimlab::laplace {

namespace {

SymmetricPattern pattern_of(const sparse::Rows& lower) {
  SymmetricPattern pattern;
  pattern.size = static_cast<int>(lower.rows());
  for (int i = 0; i < pattern.size; ++i) {
    for (sparse::Rows::InnerIterator entry(lower, i); entry; ++entry)
      pattern.add(i, static_cast<int>(entry.col()));
  }
  return pattern;
}

}  // namespace

// All that holds for as long as the joint takes the same branches.
struct InnerProblem::Recording {
  Recording(sparse::Tape recorded, const std::vector<int>& random, Limiter& limiter)
      : tape(std::move(recorded)),
        derivatives(tape, lay_out(tape, random, limiter), limiter),
        factor(pattern_of(derivatives.hessian_pattern()), limiter) {}

  // Where row i has its diagonal among the entries, or -1.
  int diagonal(Index i) const {
    const sparse::Rows& pattern = derivatives.hessian_pattern();
    const int last = pattern.outerIndexPtr()[i + 1] - 1;
    return last >= pattern.outerIndexPtr()[i] && pattern.innerIndexPtr()[last] == i ? last : -1;
  }

  sparse::Tape tape;
  sparse::Derivatives derivatives;
  SparseLdl factor;
  Vector factorized;  // the Hessian, if the factor is its own and is positive definite
  double log_determinant = 0;
  Inertia inertia;
};

InnerProblem::InnerProblem(const Program& joint, std::vector<int> random, double sign,
                           Limiter& limiter)
    : joint_(joint), random_(std::move(random)), sign_(sign), limiter_(limiter) {}

InnerProblem::~InnerProblem() = default;

double InnerProblem::fail(Failure failure) {
  failure_ = std::move(failure);
  return kNaN;
}

double InnerProblem::joint() const { return recording_->tape.outputs[0].value(values_); }

double InnerProblem::evaluate(const Vector& x) {
  if (recording_ && recording_->tape.evaluate(x, values_, limiter_)) return joint();
  try {
    sparse::Tape tape = sparse::record_tape({&joint_}, x, limiter_);
    tape.outputs[0] = tape.outputs[0].times(sign_);
    recording_.reset();
    recording_ = std::make_unique<Recording>(std::move(tape), random_, limiter_);
  } catch (const structure::Obstacle& obstacle) {
    return fail({Failure::Unrecordable, -1, obstacle.reason});
  }
  recording_->tape.evaluate(x, values_, limiter_);
  return joint();
}

bool InnerProblem::differentiate() {
  sparse::Derivatives& derivatives = recording_->derivatives;
  const sparse::Rows& row = derivatives.differentiate(values_).outputs;
  slope_.setZero(static_cast<Index>(random_.size()));
  for (sparse::Rows::InnerIterator entry(row, 0); entry; ++entry)
    slope_[entry.col()] = entry.value();
  const sparse::Rows lower = derivatives.hessian(Vector::Ones(1));
  hessian_ = Eigen::Map<const Vector>(lower.valuePtr(), lower.nonZeros());
  return all_finite(slope_) && all_finite(hessian_);
}

// Whether the Hessian is positive definite. That of a Gaussian model is the same at every step.
bool InnerProblem::factorize() {
  Recording& own = *recording_;
  if (own.factorized.size() > 0 && own.factorized == hessian_) return true;
  own.factorized.resize(0);
  const Vector zeros = Vector::Zero(slope_.size());
  own.inertia = own.factor.factorize(hessian_, zeros, zeros, WrongSign::Keep);
  if (own.inertia.positive < slope_.size()) return false;
  own.factorized = hessian_;
  own.log_determinant = own.factor.log_determinant();
  return true;
}

// Turns the negative entries of the diagonal upwards, and enlarges all of them as far as needed.
bool InnerProblem::factorize_damped() {
  const Index n = slope_.size();
  const Vector zeros = Vector::Zero(n);
  Vector added(n);
  for (damping_ = std::max(damping_ / 10, tol::kLeastDamping); damping_ < tol::kMostDamping;
       damping_ *= 10) {
    for (Index i = 0; i < n; ++i) {
      const int at = recording_->diagonal(i);
      const double entry = at < 0 ? 0 : hessian_[at];
      added[i] = entry == 0 ? 1 + damping_ : (1 + damping_) * std::abs(entry) - entry;
    }
    if (recording_->factor.factorize(hessian_, added, zeros, WrongSign::Keep).positive == n)
      return true;
  }
  return false;
}

// Backtracks from x - step. The nodes are left with the values of the point that is accepted.
bool InnerProblem::search(Vector& x, const Vector& step, double decrement, bool is_trusted) {
  const double before = joint();
  const double allowed = before + tol::kJointRounding * std::abs(before);
  trial_ = x;
  for (double share = 1; share > tol::kShortestShare;) {
    for (Index i = 0; i < step.size(); ++i) trial_[random_[i]] = x[random_[i]] - share * step[i];
    if (share < 1 && trial_ == x) break;
    const double after = evaluate(trial_);
    const double promise = share * decrement;
    if (std::isfinite(after) && (is_trusted || after <= allowed - tol::kSufficientFall * promise)) {
      x.swap(trial_);
      return share == 1 || before - after > tol::kLeastFall * static_cast<double>(step.size());
    }
    const double vertex = promise / (2 * (after - before + promise));
    share *= vertex > 0.1 ? std::min(vertex, 0.5) : 0.1;
  }
  return false;
}

double InnerProblem::solve(Vector& x) {
  failure_ = {};
  damping_ = 0;
  if (!std::isfinite(evaluate(x)))
    return failure_.kind == Failure::None ? fail({Failure::NotFinite}) : kNaN;
  const auto count = static_cast<double>(random_.size());
  double last_size = kInfinity;
  double last_determinant = kNaN;
  bool was_nudged = false;
  for (int k = 0; k < tol::kMostSteps; ++k) {
    if (!differentiate()) return fail({k == 0 ? Failure::NotFinite : Failure::NoMode});
    const bool is_definite = factorize();
    if (!is_definite && !factorize_damped()) break;
    Recording& own = *recording_;
    Vector step = slope_;
    own.factor.solve(step);
    const double decrement = slope_.dot(step);
    const double size = std::sqrt(std::abs(decrement) / count);
    const bool is_short = size <= tol::kShortStep;
    if (is_definite) {
      const double change = std::abs(own.log_determinant - last_determinant);
      // If the Hessian has not changed at all, the last step was exact.
      const bool is_found = size <= tol::kNegligibleStep || last_size <= tol::kLastStep ||
                            (change == 0 && size <= tol::kLastStep) ||
                            (is_short && size > last_size / 2);
      if (is_found && (k == 0 || change <= tol::kSettledDeterminant)) {
        const auto [share, effect] = own.factor.weakest_pivot();
        if (share < tol::kSingularPivot) return fail({Failure::Singular, effect});
        failure_ = {};
        return joint() + own.log_determinant / 2 - count * kLogOfRootTwoPi;
      }
    } else if (size <= tol::kLastStep) {
      if (own.inertia.negative == 0 || std::exchange(was_nudged, true))
        return fail({Failure::Singular, own.inertia.first_replaced});
      // A start of zeros is a saddle point where effects multiply each other.
      for (Index i = 0; i < step.size(); ++i) {
        const int at = own.diagonal(i);
        const double curvature = at < 0 || hessian_[at] == 0 ? 1 : std::abs(hessian_[at]);
        step[i] = tol::kNudge * std::cos(static_cast<double>(i)) / std::sqrt(curvature);
      }
    }
    last_size = is_definite ? size : kInfinity;
    last_determinant = is_definite ? own.log_determinant : kNaN;
    if (!search(x, step, decrement, is_definite ? is_short : size <= tol::kLastStep)) break;
  }
  return fail({Failure::NoMode});
}

// With W the inverse Hessian, half the log determinant changes as tr(W H) / 2 does. It also moves
// with the modes, whose derivative is -W times the joint's mixed second derivative.
Vector InnerProblem::gradient() {
  Recording& own = *recording_;
  const auto n = static_cast<Index>(random_.size());
  Vector weights = own.factor.selected_inverse();
  for (Index i = 0; i < n; ++i) weights[own.diagonal(i)] /= 2;
  Vector result = own.derivatives.gradient_with_hessian(values_, weights);
  Vector by_modes(n);
  for (Index i = 0; i < n; ++i) by_modes[i] = result[random_[i]];
  Vector direction = by_modes;
  own.factor.solve(direction);
  const double size = std::sqrt(by_modes.dot(direction) / static_cast<double>(n));
  if (size > tol::kNegligibleStep) result -= own.derivatives.gradient_along(values_, direction);
  return result;
}

Vector InnerProblem::conditional_variances() {
  const Vector inverse = recording_->factor.selected_inverse();
  Vector variances(random_.size());
  for (Index i = 0; i < variances.size(); ++i) variances[i] = inverse[recording_->diagonal(i)];
  return variances;
}

}  // namespace optimlab::laplace
