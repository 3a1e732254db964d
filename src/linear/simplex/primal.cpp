#include "linear/simplex/primal.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {
constexpr int kIdleStepsToShiftBounds = 50;
}

LpEnd PrimalSimplex::solve(Index last_pivot) {
  reset_weights();
  idle_steps_ = 0;
  for (Index steps = 0; steps < 20000 + Index{100} * v_.variables; ++steps) {
    v_.limiter.tick(v_.variables + v_.factor.nonzeros());
    entering_ = choose_column();
    if (entering_ < 0) return LpEnd::Optimal;
    if (v_.pivots >= last_pivot) return LpEnd::PivotLimit;
    if (idle_steps_ > kIdleStepsToShiftBounds) {
      for (int i = 0; i < v_.rows; ++i)
        widen_bounds(i, 10 * v_.primal_tolerance * (1 + v_.jitter.next()));
      idle_steps_ = 0;
    }
    direction_ = v_.reduced[entering_] < 0 ? 1 : -1;
    v_.solve_column(entering_);
    if (!follow_edge()) return LpEnd::Unbounded;
  }
  return LpEnd::Trouble;
}

// False if nothing limits the move.
bool PrimalSimplex::follow_edge() {
  const double span = v_.upper[entering_] - v_.lower[entering_];
  while (true) {
    const int row = choose_row();
    if (span < kInfinity && (row < 0 || span * std::abs(v_.column.value[row]) <= room(row))) {
      move(span);
      v_.settle(entering_, direction_ > 0 ? Place::Upper : Place::Lower);
      if (v_.after_pivot) v_.after_pivot();
      return true;
    }
    const bool pivoted = row >= 0 && pivot(row);
    if (pivoted ? v_.is_worn() : v_.factor.updates() > 0) {
      rebuild();
      return true;
    }
    if (pivoted || row < 0) return pivoted;
    // An entry on which fresh factors disagree with themselves is only rounding error.
    v_.column.value[row] = 0;
  }
}

void PrimalSimplex::rebuild() {
  v_.refactor();
  v_.compute_values();
  v_.compute_reduced_costs();
  for (int i = 0; i < v_.rows; ++i) {
    if (v_.primal_violation(i) > v_.primal_tolerance) widen_bounds(i, 0);
  }
}

void PrimalSimplex::reset_weights() {
  weight_.assign(v_.variables, 1);
  in_framework_.resize(v_.variables);
  for (int j = 0; j < v_.variables; ++j) in_framework_[j] = v_.place[j] != Place::Basic;
}

// Makes the basic variable lie at least `margin` inside its bounds.
void PrimalSimplex::widen_bounds(int row, double margin) {
  const int j = v_.basic[row];
  v_.lower[j] = v_.basic_lower[row] = std::min(v_.lower[j], v_.basic_value[row] - margin);
  v_.upper[j] = v_.basic_upper[row] = std::max(v_.upper[j], v_.basic_value[row] + margin);
  v_.bounds_changed = true;
}

int PrimalSimplex::choose_column() const {
  int best = -1;
  double best_merit = 0;
  for (int j = 0; j < v_.variables; ++j) {
    if (!v_.pricer.is_active(j)) continue;
    const double gain = v_.dual_violation(j);
    if (gain > v_.dual_tolerance && gain * gain > best_merit * weight_[j]) {
      best_merit = gain * gain / weight_[j];
      best = j;
    }
  }
  return best;
}

// The distance from a basic variable to the bound that it moves towards.
double PrimalSimplex::room(int row) const {
  return direction_ * v_.column.value[row] > 0 ? v_.basic_value[row] - v_.basic_lower[row]
                                               : v_.basic_upper[row] - v_.basic_value[row];
}

int PrimalSimplex::choose_row() const {
  double size = 1;
  for (const int i : v_.column)
    size = std::max(size, tol::kPivotColumnShare * std::abs(v_.column.value[i]));
  const double smallest_pivot = std::min(tol::kLeastPivot, v_.primal_tolerance) * size;
  double longest = kInfinity;
  for (const int i : v_.column) {
    const double rate = std::abs(v_.column.value[i]);
    if (rate > smallest_pivot)
      longest = std::min(longest, std::max(room(i) + v_.primal_tolerance, 0.0) / rate);
  }
  if (longest == kInfinity) return -1;
  int best = -1;
  double largest = smallest_pivot;
  for (const int i : v_.column) {
    const double rate = std::abs(v_.column.value[i]);
    if (rate > largest && room(i) / rate <= longest) {
      largest = rate;
      best = i;
    }
  }
  return best;
}

void PrimalSimplex::move(double length) {
  for (const int i : v_.column) v_.basic_value[i] -= direction_ * length * v_.column.value[i];
  idle_steps_ = length > tol::kIdleStep ? 0 : idle_steps_ + 1;
}

bool PrimalSimplex::pivot(int row) {
  const double pivot = v_.column.value[row];
  v_.solve_row(row);
  const double from_row = entering_ < v_.columns ? dot(v_.matrix[entering_], v_.inverse_row.value)
                                                 : v_.inverse_row.value[entering_ - v_.columns];
  if (!v_.pivots_agree(from_row, pivot)) return false;
  if (room(row) < 0) widen_bounds(row, 0);
  const double length = room(row) / std::abs(pivot);
  move(length);

  double weight = in_framework_[entering_];
  for (const int i : v_.column)
    weight += in_framework_[v_.basic[i]] * v_.column.value[i] * v_.column.value[i];
  weight = std::max(weight, 1.0);
  const bool drifted = weight_[entering_] > 100 * weight;
  weight /= pivot * pivot;
  const double dual_step = v_.reduced[entering_] / pivot;
  for (const auto [j, entry] : v_.pricer.multiply(v_.inverse_row)) {
    v_.reduced[j] -= dual_step * entry;
    weight_[j] = std::max(weight_[j], weight * entry * entry);
  }
  v_.reduced[v_.basic[row]] = -dual_step;
  weight_[v_.basic[row]] = std::max(weight, 1.0);
  v_.weight[row] = 1;
  v_.exchange(row, entering_, v_.value[entering_] + direction_ * length,
              direction_ * pivot > 0 ? Place::Lower : Place::Upper);
  if (drifted) reset_weights();
  return true;
}

Numbers PrimalSimplex::ray() {
  Numbers ray(v_.variables);
  ray[entering_] = direction_;
  for (const int i : v_.column) ray[v_.basic[i]] = -direction_ * v_.column.value[i];
  for (const int i : v_.correction(ray)) ray[v_.basic[i]] += v_.column.value[i];
  ray.resize(v_.columns);
  return ray;
}

}  // namespace optimlab::linear
