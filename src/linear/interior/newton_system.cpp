#include "linear/interior/newton_system.h"

#include <utility>

namespace optimlab::linear {

namespace {

// Those that meet no other in Q, and that are not in so many rows as to fill the factor.
Indices separable_variables(const QuadraticModel& model) {
  constexpr int kLongColumn = 200;
  Flags coupled(model.linear.columns());
  Indices separable;
  for (int j = 0; j < model.linear.columns(); ++j) {
    for (const Entry& entry : model.triangle[j]) {
      if (entry.index != j) coupled[entry.index] = coupled[j] = true;
    }
    if (!coupled[j] && model.linear.by_column[j].size() <= kLongColumn) separable.push_back(j);
  }
  return separable;
}

}  // namespace

NewtonSystem::NewtonSystem(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter)
    : tactics_(tactics),
      columns_(model.linear.columns()),
      factor_(pattern_of(model), limiter),
      diagonal_(columns_ + model.linear.rows()),
      regularisation_(diagonal_.size()),
      shift_(tactics.least_shift) {}

// Fixed variables and rows with no limits would only add fill.
SymmetricPattern NewtonSystem::pattern_of(const QuadraticModel& model) {
  const Model& linear = model.linear;
  SymmetricPattern pattern;
  pattern.size = columns_ + linear.rows();
  values_.resize(Index{model.triangle.nonzeros()} + linear.by_column.nonzeros());
  const auto add = [&](int row, int column, double value) {
    values_[pattern.entries()] = value;
    pattern.add(row, column);
  };
  for (int j = 0; j < columns_; ++j) {
    if (model.is_fixed(j)) continue;
    for (const auto [i, value] : model.triangle[j]) {
      if (!model.is_fixed(i)) add(i, j, value);
    }
    for (const auto [i, value] : linear.by_column[j]) {
      if (linear.row_lower[i] > -kInfinity || linear.row_upper[i] < kInfinity)
        add(columns_ + i, j, value);
    }
  }
  if (tactics_.variables_first) pattern.leading = separable_variables(model);
  values_.conservativeResize(pattern.entries());
  return pattern;
}

void NewtonSystem::factorize(const Vector& barrier_diagonal) {
  constexpr double kShiftFactor = 10;
  const Index rows = diagonal_.size() - columns_;
  diagonal_.head(columns_) = barrier_diagonal.head(columns_).cwiseMin(tol::kRigid);
  diagonal_.tail(rows) = -barrier_diagonal.tail(rows).cwiseInverse().cwiseMin(tol::kRigid);
  // Each failure costs a factorisation, so it makes for a longer wait before the next try with
  // less.
  if (++since_failure_ > 2 * failures_)
    shift_ = std::max(shift_ / kShiftFactor, tactics_.least_shift);
  while (true) {
    regularisation_.head(columns_).setConstant(shift_ * balance_);
    regularisation_.tail(rows).setConstant(-shift_ / balance_);
    const Inertia inertia =
        factor_.factorize(values_, diagonal_, regularisation_, WrongSign::Replace);
    if (inertia.replaced == 0 || shift_ >= tactics_.most_shift) return;
    shift_ *= kShiftFactor;
    failures_ += std::exchange(since_failure_, 0) > 0;
  }
}

bool NewtonSystem::solve(const Vector& rhs, Vector& step) {
  constexpr int kMostRefinements = 5;
  const double error = factor_.solve_refined(rhs, step, tol::kRefinedStep, kMostRefinements);
  step.tail(step.size() - columns_) *= -1;
  return std::isfinite(error);
}

double NewtonSystem::work_of_step() const {
  return 0.1 * factor_.operations() +
         static_cast<double>(15 * factor_.factor_size() + 25 * values_.size() +
                             300 * diagonal_.size());
}

double NewtonSystem::relative_cost() const {
  constexpr double kSolveCostPerEntry = 100;
  return factor_.operations() / (kSolveCostPerEntry * static_cast<double>(factor_.factor_size()));
}

}  // namespace optimlab::linear
