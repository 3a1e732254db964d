#include "linear/presolve/presolve.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostFill = 10;

}  // namespace

void Presolver::examine_column(int j) {
  if (w_.lower[j] == w_.upper[j]) return fix(j, w_.lower[j]);
  w_.get_column(j, column_);
  if (fix_if_unopposed(j) || !substituting_) return;
  if (column_.size() == 1 && !w_.integer[j])
    return examine_singleton(j, column_[0].index, column_[0].value);
  substitute_if_free(j);
}

// A variable that no row keeps from going the way its cost wants goes to that bound.
bool Presolver::fix_if_unopposed(int j) {
  bool can_fall = w_.cost[j] >= 0 && w_.lower[j] > -tol::kHugeLimit;
  bool can_rise = w_.cost[j] <= 0 && w_.upper[j] < tol::kHugeLimit;
  for (const auto [i, entry] : column_) {
    if (w_.row_lower[i] > -kInfinity) (entry > 0 ? can_fall : can_rise) = false;
    if (w_.row_upper[i] < kInfinity) (entry > 0 ? can_rise : can_fall) = false;
  }
  if (can_fall && can_rise) can_fall = std::abs(w_.lower[j]) <= std::abs(w_.upper[j]);
  if (can_fall || can_rise) {
    fix(j, can_fall ? w_.lower[j] : w_.upper[j]);
  } else if (column_.empty() && w_.cost[j] == 0) {
    fix(j, std::clamp(0.0, w_.lower[j], w_.upper[j]));
  }
  return !w_.has_column(j);
}

void Presolver::examine_singleton(int j, int i, double entry) {
  if (is_penalty(j, entry)) return;
  const double cost = w_.cost[j];
  const Interval reach = implied(i, j, entry);
  const bool lower_implied = reach.from >= w_.lower[j] - tol::kExact;
  const bool upper_implied = reach.to <= w_.upper[j] + tol::kExact;
  if (cost != 0 && !w_.is_equation(i)) {
    // If only the row stops the variable from improving, the row is tight.
    const double limit = cost * entry > 0 ? w_.row_lower[i] : w_.row_upper[i];
    if (!(cost > 0 ? lower_implied : upper_implied) || std::isinf(limit)) return;
    w_.set_limits(i, limit, limit);
  }
  if (w_.is_equation(i) && lower_implied && upper_implied) return substitute(i, j);
  // Spreading the cost over the row spoils a dual feasible start. It pays only if it leaves a row
  // of integers, whose duals nobody asks for.
  if (cost != 0 && !has_integers_) return;
  w_.get_row(i, row_);
  row_.erase(std::find_if(row_.begin(), row_.end(), [&](Entry e) { return e.index == j; }));
  const double one_end = entry * w_.lower[j];
  const double other_end = entry * w_.upper[j];
  postsolve_.add(Postsolve::SlackColumn{i, j, entry, bounds(j), limits(i), postsolve_.keep(row_)});
  if (cost != 0) {
    for (const auto [k, value] : row_) w_.add_cost(k, -cost * value / entry);
    w_.offset += cost * w_.row_lower[i] / entry;
  }
  w_.set_limits(i, w_.row_lower[i] - std::max(one_end, other_end),
                w_.row_upper[i] - std::min(one_end, other_end));
  w_.remove_column(j);
}

// If the rows imply a variable's bounds, an equation can stand in for it.
void Presolver::substitute_if_free(int j) {
  Entry pivot{-1, 0};
  double largest = 0;
  for (const Entry& entry : column_) largest = std::max(largest, std::abs(entry.value));
  for (const Entry& entry : column_) {
    if (w_.is_equation(entry.index) && std::abs(entry.value) >= tol::kSubstitutionPivot * largest &&
        (pivot.index < 0 || w_.row_length(entry.index) < w_.row_length(pivot.index))) {
      pivot = entry;
    }
  }
  if (pivot.index < 0 || is_penalty(j, pivot.value)) return;
  const Index across = w_.row_length(pivot.index) - 1;
  const Index down = size_of(column_) - 1;
  if (across * down - across - down - 1 > kMostFill) return;
  bool lower_implied = w_.lower[j] == -kInfinity;
  bool upper_implied = w_.upper[j] == kInfinity;
  for (const auto [i, entry] : column_) {
    if (lower_implied && upper_implied) break;
    const Interval reach = implied(i, j, entry);
    lower_implied |= reach.from >= w_.lower[j] - tol::kExact;
    upper_implied |= reach.to <= w_.upper[j] + tol::kExact;
  }
  if (!lower_implied || !upper_implied || !keeps_integrality(pivot.index, j, pivot.value)) return;
  w_.get_row(pivot.index, row_);
  const auto dwarfs = [&](Entry e) {
    return 0.1 * tol::kSubstitutionPivot * std::abs(e.value) > std::abs(pivot.value);
  };
  if (std::none_of(row_.begin(), row_.end(), dwarfs)) substitute(pivot.index, j);
}

// The senses of the rows, and the columns with one entry, bound the duals. A reduced cost that
// keeps one sign within those bounds fixes its variable.
void Presolver::fix_dominated_columns() {
  std::vector<Interval> duals(w_.rows());
  for (int i = 0; i < w_.rows(); ++i) {
    if (w_.row_lower[i] == -kInfinity) duals[i].to = 0;
    if (w_.row_upper[i] == kInfinity) duals[i].from = 0;
  }
  for (int j = 0; j < w_.columns(); ++j) {
    if (w_.column_length(j) != 1 || w_.integer[j]) continue;
    w_.get_column(j, column_);
    const auto [i, entry] = column_[0];
    const double limit = w_.cost[j] / entry;
    const bool caps = entry > 0 ? w_.upper[j] == kInfinity : w_.lower[j] == -kInfinity;
    const bool floors = entry > 0 ? w_.lower[j] == -kInfinity : w_.upper[j] == kInfinity;
    if (caps) duals[i].to = std::min(duals[i].to, limit);
    if (floors) duals[i].from = std::max(duals[i].from, limit);
    if (duals[i].from > duals[i].to) return;
  }
  for (int j = 0; j < w_.columns(); ++j) {
    if (!w_.has_column(j)) continue;
    w_.get_column(j, column_);
    limiter_.tick(size_of(column_));
    Activity priced;
    for (const auto [i, entry] : column_) priced.add(entry, duals[i].from, duals[i].to);
    const double margin = tol::kFeasible * (1 + std::abs(w_.cost[j]));
    if (w_.cost[j] > priced.most() + margin && w_.lower[j] > -tol::kHugeLimit) {
      fix(j, w_.lower[j]);
    } else if (w_.cost[j] < priced.least() - margin && w_.upper[j] < tol::kHugeLimit) {
      fix(j, w_.upper[j]);
    }
  }
}

}  // namespace optimlab::linear
