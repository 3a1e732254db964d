#include "laplace/marginal.h"

#include <cmath>
#include <utility>

#include "core/products.h"
#include "laplace/tolerances.h"

namespace optimlab::laplace {

namespace {

Vector entries_at(const Vector& all, const std::vector<int>& places) {
  Vector some(places.size());
  for (Index i = 0; i < some.size(); ++i) some[i] = all[places[i]];
  return some;
}

}  // namespace

Marginal::Marginal(Model model)
    : model_(std::move(model)), limiter_(Limiter::paced_by_work([this](double) {
        outer_limiter_->tick(Limiter::kWorkPerCheck);
      })) {}

const Vector& Marginal::inputs_near(const Vector& x) const {
  if (last_.inputs.size() == 0) return model_.start;
  const auto distance = [&](const Solution& to) {
    return (to.x - x).cwiseQuotient(model_.sizes).squaredNorm();
  };
  return distance(best_) < distance(last_) ? best_.inputs : last_.inputs;
}

double Marginal::solve_at(const Vector& x) {
  const auto from = [&](Vector inputs) {
    for (Index j = 0; j < x.size(); ++j) inputs[model_.fixed[j]] = x[j];
    const double value = inner_->solve(inputs);
    if (std::isfinite(value)) last_ = {x, std::move(inputs), value};
    return value;
  };
  gradient_.resize(0);
  double value = from(inputs_near(x));
  if (failure().kind == Failure::NotFinite && last_.inputs.size() > 0) value = from(model_.start);
  if (value < best_.value) best_ = last_;
  return value;
}

const Vector& Marginal::inner_gradient() {
  if (gradient_.size() == 0) gradient_ = entries_at(inner_->gradient(), model_.fixed);
  return gradient_;
}

double Marginal::value(const Vector& x) {
  if (!inner_ || is_busy_) {
    inner_.emplace(*model_.joint, model_.random, model_.sign, limiter_);
  } else if (asked_.x == x) {
    return asked_.f;
  }
  is_busy_ = true;
  double value = kNaN;
  for (const double share : tol::kMargins) {
    const Vector margin = share * model_.sizes.cwiseMin(model_.upper - model_.lower);
    Vector inside = x;
    for (Index j = 0; j < x.size(); ++j) {
      if (x[j] < model_.lower[j] || x[j] > model_.upper[j]) continue;
      inside[j] = std::clamp(x[j], model_.lower[j] + margin[j], model_.upper[j] - margin[j]);
    }
    value = solve_at(inside);
    if (inside == x || std::isnan(value)) break;
    const Vector changes = inner_gradient().cwiseProduct(x - inside);
    value += changes.sum();
    if (changes.lpNorm<1>() <= tol::kMostExtrapolated) break;
  }
  asked_ = {x, model_.sign * value};
  is_busy_ = false;
  return asked_.f;
}

bool Marginal::gradient(const Vector& x, Vector& result) {
  if (std::isnan(value(x))) {
    result.setConstant(x.size(), kNaN);
    return true;
  }
  is_busy_ = true;
  result = model_.sign * inner_gradient();
  is_busy_ = false;
  return true;
}

Vector Marginal::modes_at(const Vector& x) {
  const Index n = static_cast<Index>(model_.random.size());
  return std::isnan(value(x)) ? Vector::Constant(n, kNaN) : entries_at(last_.inputs, model_.random);
}

Vector Marginal::conditional_variances(const Vector& x) {
  const Index n = static_cast<Index>(model_.random.size());
  return std::isnan(value(x)) ? Vector::Constant(n, kNaN) : inner_->conditional_variances();
}

// The delta method adds J V J' for the derivative J of the modes by the fixed parameters.
Matrix Marginal::variances(const Vector& x, const Matrix& covariance) {
  const Index n = static_cast<Index>(model_.random.size());
  Matrix result(n, 2);
  result.col(0) = conditional_variances(x);
  Matrix slopes = Matrix::Zero(n, x.size());
  for (Index j = 0; j < x.size(); ++j) {
    if (!(covariance(j, j) > 0)) continue;
    const double step = tol::kModeDifference * std::sqrt(covariance(j, j));
    Vector above = x;
    Vector below = x;
    above[j] = std::min(x[j] + step, model_.upper[j]);
    below[j] = std::max(x[j] - step, model_.lower[j]);
    const Vector ahead = modes_at(above);
    slopes.col(j) = (ahead - modes_at(below)) / (above[j] - below[j]);
  }
  result.col(1) =
      result.col(0) + product(slopes, covariance, limiter_).cwiseProduct(slopes).rowwise().sum();
  return result;
}

}  // namespace optimlab::laplace
