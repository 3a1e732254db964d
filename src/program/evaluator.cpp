#include "program/evaluator.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/wide.h"
#include "program/tolerances.h"

namespace optimlab {

namespace {
// Up to this many numbers, a plain loop beats a call of the library.
constexpr Index kShort = 8;
}  // namespace

Evaluator::Evaluator(const Program& program, Limiter& limiter)
    : program_(program), limiter_(limiter), machine_(program, limiter, true) {}

inline bool Evaluator::ran_at(const double* x) {
  if (!has_values_) return false;
  const double* last = machine_.values();
  if (program_.inputs > kShort) return std::memcmp(last, x, program_.inputs * sizeof(double)) == 0;
  for (Index i = 0; i < program_.inputs; ++i) {
    if (bits_of(last[i]) != bits_of(x[i])) return false;
  }
  return true;
}

bool Evaluator::run(const View& x, bool record) {
  Eigen::Map<Vector>(machine_.values(), x.size()) = x;
  has_values_ = false;
  has_values_ = machine_.run(record);
  can_sweep_ = has_values_ && (record || !program_.loops);
  return has_values_;
}

bool Evaluator::evaluate(const View& x) {
  // A solver that has asked for one gradient will ask again, so record for it in the same run.
  const bool ran =
      ran_at(x.data()) || run(x, gradients_wanted_) || (gradients_wanted_ && run(x, false));
  nonsmooth_count_ = machine_.nonsmooth_count();
  return ran;
}

bool Evaluator::is_differentiable() const {
  return program_.differentiable && rough_gradients_ < tol::kMostRoughGradients;
}

bool Evaluator::forgive() {
  const bool new_to_jets = jets_ && jets_->forgive();
  return machine_.forgive() || new_to_jets;
}

void Evaluator::stop_forgiving() {
  machine_.stop_forgiving();
  if (jets_) jets_->stop_forgiving();
}

bool Evaluator::gradient(const View& x, Eigen::Ref<Vector> result, Index element) {
  if (!is_differentiable()) return false;
  // An iterative routine takes several runs to sweep, and one run on jets serves a Jacobian too.
  if (program_.approximates && !program_.calls_r && x.size() <= Jet::kLanes) {
    if (!run_jets(x, 0, false)) return false;
    const Jet& output = jets_->values()[program_.output.start + element];
    std::copy_n(output.tangent.begin(), x.size(), result.data());
    return true;
  }
  if (!(can_sweep_ && ran_at(x.data())) && !run(x, true)) {
    gradients_wanted_ = false;
    return false;
  }
  gradients_wanted_ = program_.loops;
  nonsmooth_count_ = machine_.nonsmooth_count();
  double* adjoints = machine_.adjoints();
  adjoints[program_.output.start + element] = 1;
  machine_.sweep();
  fill_with(result.data(), x.size(),
            [adjoints](Index i) { return std::exchange(adjoints[i], 0.0); });
  if (program_.calls_r && result.hasNaN()) ++rough_gradients_;
  // The sweep winds loops back to their first pass.
  if (program_.loops) has_values_ = can_sweep_ = false;
  return true;
}

bool Evaluator::plain_gradient(const Vector& x, Vector& result) {
  if (x.size() > kShort || program_.loops || !program_.calls.empty() ||
      machine_.nonsmooth_count() > 0 || !ran_at(x.data()) || !std::isfinite(*output()))
    return false;
  double* adjoints = machine_.adjoints();
  adjoints[program_.output.start] = 1;
  machine_.sweep();
  double total = 0;
  for (Index i = 0; i < x.size(); ++i) total += result[i] = std::exchange(adjoints[i], 0.0);
  return std::isfinite(total);
}

Jet* Evaluator::load_jets(const Vector& x) {
  if (!jets_) jets_ = std::make_unique<Machine<Jet>>(program_, limiter_);
  jets_at_.resize(0);
  limiter_.tick(Jet::kLanes * (program_.work + x.size()));
  std::copy_n(x.data(), x.size(), jets_->values());
  return jets_->values();
}

bool Evaluator::run_jets(const Vector& x, Index first_variable, bool record) {
  const bool keeps = program_.approximates && x.size() <= Jet::kLanes && !record;
  if (keeps && jets_at_.size() > 0 && jets_at_ == x) {
    nonsmooth_count_ = jets_->nonsmooth_count();
    return true;
  }
  Jet* inputs = load_jets(x);
  for (Index lane = 0; lane < Jet::kLanes && first_variable + lane < x.size(); ++lane) {
    inputs[first_variable + lane].tangent[lane] = 1;
  }
  if (!run_loaded_jets(record)) return false;
  if (keeps) jets_at_ = x;
  return true;
}

bool Evaluator::run_loaded_jets(bool record) {
  // Runs without a sweep are for Jacobians, which may be of inner results.
  jets_->set_frugal(record);
  const bool ran = jets_->run(record);
  nonsmooth_count_ = jets_->nonsmooth_count();
  return ran;
}

bool Evaluator::hessian(const Vector& x, const Vector& weights, Matrix& result) {
  if (program_.calls_r) return false;
  if (regression_hessian(x, weights, result)) return true;
  const Index n = x.size();
  result.resize(n, n);
  for (Index first = 0; first < n; first += Jet::kLanes) {
    if (!run_jets(x, first, true)) return false;
    Jet* adjoints = jets_->adjoints();
    std::copy_n(weights.data(), weights.size(), adjoints + program_.output.start);
    jets_->sweep();
    for (Index i = 0; i < n; ++i) {
      const Jet row = std::exchange(adjoints[i], Jet());
      for (Index lane = 0; lane < Jet::kLanes && first + lane < n; ++lane) {
        result(i, first + lane) = row.tangent[lane];
      }
    }
  }
  for (Index j = 0; j < n; ++j) {
    limiter_.tick(j);
    for (Index i = 0; i < j; ++i) result(i, j) = result(j, i) = result(i, j) / 2 + result(j, i) / 2;
  }
  return true;
}

template <class AddressOf>
bool Evaluator::forward_jacobian(const Vector& x, const AddressOf& address_of, Matrix& result) {
  for (Index first = 0; first < x.size(); first += Jet::kLanes) {
    if (!run_jets(x, first, false)) return false;
    const Jet* values = jets_->values();
    for (Index lane = 0; lane < Jet::kLanes && first + lane < x.size(); ++lane) {
      for (Index i = 0; i < result.rows(); ++i)
        result(i, first + lane) = values[address_of(i)].tangent[lane];
    }
  }
  return true;
}

bool Evaluator::jacobian(const Vector& x, Matrix& result) {
  const Index n = x.size();
  const Index m = program_.output.length;
  result.resize(m, n);
  if (m <= n) {
    Vector row(n);
    for (Index i = 0; i < m; ++i) {
      limiter_.tick(program_.work + n);
      if (!gradient(x, row, i)) return false;
      result.row(i) = row;
    }
    // One element's sweep also passes over the others, whose infinite slopes would spoil it.
    if (m == 1 || result.allFinite()) return true;
  }
  return forward_jacobian(
      x, [&](Index i) { return program_.output.start + i; }, result);
}

const double* Evaluator::inner_values(const Vector& x) {
  machine_.set_frugal(false);
  const bool ran = run(x, false);
  machine_.set_frugal(true);
  has_values_ = can_sweep_ = false;
  return ran ? machine_.values() : nullptr;
}

bool Evaluator::inner_jacobian(const Vector& x, const std::vector<Address>& addresses,
                               Matrix& result) {
  result.resize(static_cast<Index>(addresses.size()), x.size());
  return forward_jacobian(
      x, [&](Index i) { return addresses[i]; }, result);
}

bool Evaluator::gauss_newton(const Vector& x, const Squares& squares, Matrix& result) {
  if (summed_gauss_newton(x, result)) return true;
  const Index n = x.size();
  const auto m = static_cast<Index>(squares.residuals.size());
  if (!inner_jacobian(x, squares.residuals, residual_jacobian_)) return false;
  const Eigen::Map<const Vector> weights(squares.weights.data(), m);
  result.resize(n, n);
  for (Index j = 0; j < n; ++j) {
    limiter_.tick(m * n);
    result.col(j).noalias() = residual_jacobian_.transpose() *
                              Vector(2 * weights.cwiseProduct(residual_jacobian_.col(j)));
  }
  return result.allFinite();
}

bool Evaluator::along(const Vector& x, const Vector& direction, Vector& result) {
  Jet* values = load_jets(x);
  for (Index i = 0; i < x.size(); ++i) values[i].tangent[0] = direction[i];
  if (!run_loaded_jets(false)) return false;
  result.resize(program_.output.length);
  for (Index i = 0; i < result.size(); ++i)
    result[i] = values[program_.output.start + i].tangent[0];
  return true;
}

Vector Evaluator::allowed_errors() {
  constexpr int kPatterns = 3;
  Vector errors = Vector::Zero(program_.output.length);
  if (!program_.approximates) return errors;
  const Eigen::Map<const Vector> values(output(), errors.size());
  const Vector usual = values;
  for (int pattern = kPatterns; pattern > 0; --pattern) {
    machine_.set_disturbance(pattern);
    if (!machine_.run(false)) continue;
    const Eigen::ArrayXd change = tol::kGatheredError * (values - usual).array().abs();
    errors = change.isFinite().select(change.max(errors.array()), errors);
  }
  machine_.set_disturbance(0);
  has_values_ = can_sweep_ = machine_.run(true);
  return errors;
}

double Evaluator::largest_value() {
  machine_.set_frugal(false);
  machine_.run(false);
  machine_.set_frugal(true);
  has_values_ = can_sweep_ = false;
  double largest = 0;
  for (Address at = 0; at < program_.memory; ++at) {
    const double size = std::abs(machine_.values()[at]);
    if (size > largest && std::isfinite(size)) largest = size;
  }
  return largest;
}

}  // namespace optimlab
