#include "linear/simplex/dual.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kIdleStepsToPerturb = 20;

}  // namespace

DualSimplex::DualSimplex(Vertex& vertex)
    : v_(vertex),
      ratio_test_(vertex),
      edge_(vertex.rows),
      flipped_(vertex.rows),
      violation_(vertex.rows),
      violated_(vertex.rows + 1),
      listed_(vertex.rows) {}

LpEnd DualSimplex::solve(const LpLimits& limits) {
  perturbed_ = false;
  const bool dual_feasible = flip_to_feasibility(false);
  if (limits.perturb_at_once) perturb(tol::kFirstPerturbation);
  if (!dual_feasible && find_dual_feasible_basis(limits) == LpEnd::PivotLimit) {
    v_.compute_values();
    return LpEnd::PivotLimit;
  }
  refresh();
  return iterate(limits);
}

// Within these artificial bounds every basis can be made dual feasible, and the objective is minus
// the dual infeasibility of the real problem. What is left of that is shifted away afterwards.
LpEnd DualSimplex::find_dual_feasible_basis(const LpLimits& limits) {
  for (int j = 0; j < v_.variables; ++j) {
    const bool no_lower = v_.lower[j] == -kInfinity;
    const bool no_upper = v_.upper[j] == kInfinity;
    const double reach = no_lower && no_upper ? 1000 : 1;
    v_.lower[j] = no_lower ? -reach : 0;
    v_.upper[j] = no_upper ? reach : 0;
  }
  v_.bounds_changed = true;
  v_.adopt_bounds();
  v_.compute_reduced_costs();
  flip_to_feasibility(true);
  refresh();
  const LpEnd end = iterate({kInfinity, limits.last_pivot, false, false});
  v_.restore_bounds();
  v_.compute_reduced_costs();
  flip_to_feasibility(true);
  return end;
}

LpEnd DualSimplex::iterate(const LpLimits& limits) {
  idle_steps_ = 0;
  Index next_bound_check = 0;
  for (Index steps = 0; steps < 20000 + Index{100} * v_.variables; ++steps) {
    if (objective_ > limits.cutoff && steps >= next_bound_check) {
      if (proven_bound() > limits.cutoff) return LpEnd::CutOff;
      next_bound_check = steps + 5 + steps / 4;
    }
    if (v_.pivots >= limits.last_pivot && choose_row() >= 0) return LpEnd::PivotLimit;
    if (idle_steps_ > (perturbed_ ? 1000 : kIdleStepsToPerturb)) perturb(tol::kLaterPerturbation);
    switch (step()) {
      case Step::Taken:
        if (v_.is_worn()) rebuild();
        break;
      case Step::Infeasible:
        return LpEnd::Infeasible;
      case Step::Stuck:
        return LpEnd::Trouble;
      case Step::Feasible:
        if (v_.factor.updates() == 0 || !limits.refactor_at_end) return LpEnd::Optimal;
        rebuild();
    }
  }
  return LpEnd::Trouble;
}

DualSimplex::Step DualSimplex::step() {
  const int row = choose_row();
  if (row < 0) return rejected_any_ && !v_.is_primal_feasible() ? Step::Stuck : Step::Feasible;
  v_.solve_row(row);
  double weight = 0;
  for (const int i : v_.inverse_row) weight += v_.inverse_row.value[i] * v_.inverse_row.value[i];
  const bool misjudged = v_.weight[row] < 0.25 * weight;
  v_.weight[row] = weight;
  if (misjudged && choose_row() != row) return Step::Taken;

  const bool above = v_.basic_value[row] > v_.basic_upper[row];
  const double target = above ? v_.basic_upper[row] : v_.basic_lower[row];
  excess_ = v_.basic_value[row] - target;
  const Line pivot_row = v_.pricer.multiply(v_.inverse_row);
  v_.limiter.tick(200 + 10 * (pivot_row.size() + v_.inverse_row.count) + violated_count_);
  Entry entering = ratio_test_.choose(
      pivot_row, excess_, v_.factor.updates() < 10 ? tol::kLeastPivot : tol::kLeastPivotWhenWorn);
  if (std::abs(entering.value) < tol::kDoubtfulPivot) {
    if (row_proves_infeasibility(row)) return Step::Infeasible;
    if (entering.index < 0 && v_.factor.updates() == 0)
      entering = ratio_test_.choose(pivot_row, excess_, tol::kLastResortPivot);
    if (entering.index < 0) return reject(row);
  }
  const int q = entering.index;
  solve_column_and_edge(q);
  const double pivot = v_.column.value[row];
  if (!v_.pivots_agree(entering.value, pivot)) return reject(row);

  const double objective_before = objective_;
  flip_bounds();
  update_weights(row);
  // A reduced cost just on the wrong side would take the objective backwards.
  if (v_.reduced[q] * entering.value * excess_ < 0) shift_cost(q, -v_.reduced[q]);
  const double primal_step = (v_.basic_value[row] - target) / pivot;
  const double dual_step = v_.reduced[q] / entering.value;
  objective_ += v_.reduced[q] * primal_step;
  if (dual_step != 0) {
    for (const auto [j, entry] : pivot_row) v_.reduced[j] -= dual_step * entry;
  }
  v_.reduced[v_.basic[row]] = -dual_step;
  for (const int i : v_.column) {
    v_.basic_value[i] -= primal_step * v_.column.value[i];
    if (i != row) note_violation(i);
  }
  v_.exchange(row, q, v_.value[q] + primal_step, above ? Place::Upper : Place::Lower);
  note_violation(row);
  idle_steps_ = objective_ > objective_before + tol::kIdleStep ? 0 : idle_steps_ + 1;
  return Step::Taken;
}

// Fresh factors may settle the matter. If they are fresh, the row waits until others have moved.
DualSimplex::Step DualSimplex::reject(int row) {
  if (v_.factor.updates() > 0) {
    rebuild();
  } else {
    violation_[row] = 0;
    rejected_any_ = true;
  }
  return Step::Taken;
}

void DualSimplex::rebuild() {
  v_.refactor();
  v_.compute_reduced_costs();
  flip_to_feasibility(true);
  refresh();
}

void DualSimplex::refresh() {
  v_.compute_values();
  objective_ = v_.objective(v_.cost);
  std::fill(listed_.begin(), listed_.end(), 0);
  violated_count_ = 0;
  rejected_any_ = false;
  for (int i = 0; i < v_.rows; ++i) note_violation(i);
}

// Returns whether flips were enough.
bool DualSimplex::flip_to_feasibility(bool shift_others) {
  bool enough = true;
  for (int j = 0; j < v_.variables; ++j) {
    if (!v_.pricer.is_active(j) || v_.dual_violation(j) <= v_.dual_tolerance) continue;
    if (v_.upper[j] - v_.lower[j] < kInfinity) {
      v_.settle(j, v_.reduced[j] > 0 ? Place::Lower : Place::Upper);
    } else if (shift_others) {
      const double margin = (1 + v_.jitter.next()) * v_.dual_tolerance;
      shift_cost(j, static_cast<int>(v_.place[j]) * margin - v_.reduced[j]);
    } else {
      enough = false;
    }
  }
  return enough;
}

void DualSimplex::perturb(double share) {
  for (int j = 0; j < v_.variables; ++j) {
    if (!v_.pricer.is_active(j)) continue;
    const double size = share * (1 + std::abs(v_.cost[j])) * (1 + v_.jitter.next());
    shift_cost(j, static_cast<int>(v_.place[j]) * size);
  }
  perturbed_ = true;
  idle_steps_ = 0;
}

void DualSimplex::shift_cost(int j, double change) {
  v_.cost[j] += change;
  v_.reduced[j] += change;
  objective_ += change * v_.value[j];
  v_.costs_changed = true;
}

void DualSimplex::note_violation(int row) {
  const double violation = v_.primal_violation(row);
  const bool counts = violation > v_.primal_tolerance;
  violation_[row] = violation * violation * static_cast<double>(counts);
  violated_[violated_count_] = row;
  violated_count_ += static_cast<int>(counts) & (listed_[row] ^ 1);
  listed_[row] |= static_cast<unsigned char>(counts);
}

int DualSimplex::choose_row() {
  int best = -1;
  double best_merit = 0;
  int kept = 0;
  for (int k = 0, count = violated_count_; k < count; ++k) {
    const int row = violated_[k];
    const double violation = violation_[row];
    violated_[kept] = row;
    kept += violation > 0;
    listed_[row] = violation > 0;
    if (violation > best_merit * v_.weight[row]) {
      best_merit = violation / v_.weight[row];
      best = row;
    }
  }
  violated_count_ = kept;
  return best;
}

// Sums the row of the tableau from the matrix itself, so that errors in the factors cannot mislead.
bool DualSimplex::row_proves_infeasibility(int row) const {
  const Numbers& weights = v_.inverse_row.value;
  const double sign = excess_ > 0 ? -1 : 1;
  const double negligible = std::clamp(tol::kLeastRowNoise * std::sqrt(v_.weight[row]),
                                       tol::kLeastRowNoise, tol::kMostRowNoise);
  double least = 0;
  double size = 0;
  for (int j = 0; j < v_.variables; ++j) {
    if (v_.lower[j] == 0 && v_.upper[j] == 0) continue;
    double entry = j < v_.columns ? 0 : sign * weights[j - v_.columns];
    double terms = std::abs(entry);
    for (const auto [i, value] : j < v_.columns ? v_.matrix[j] : Line{}) {
      entry += sign * value * weights[i];
      terms += std::abs(value * weights[i]);
    }
    const double bound = entry > 0 ? v_.lower[j] : v_.upper[j];
    if (std::abs(entry) < negligible && std::abs(bound) > tol::kNoisyBound) continue;
    least += entry * bound;
    size += terms * std::abs(bound);
  }
  return least > 0.5 * v_.primal_tolerance + tol::kSumRounding * size;
}

Numbers DualSimplex::certificate() const {
  Numbers weights(v_.rows);
  for (const int i : v_.inverse_row) weights[i] = (excess_ > 0 ? -1 : 1) * v_.inverse_row.value[i];
  return weights;
}

double DualSimplex::proven_bound() {
  if (v_.costs_changed) {
    true_reduced_ = v_.true_cost;
    for (const auto [j, priced] : v_.pricer.multiply(v_.compute_duals(v_.true_cost))) {
      true_reduced_[j] -= priced;
    }
  }
  const Numbers& reduced = v_.costs_changed ? true_reduced_ : v_.reduced;
  double bound = v_.objective(v_.true_cost);
  for (int j = 0; j < v_.variables; ++j) {
    if (!v_.pricer.is_active(j)) continue;
    const double best = reduced[j] > 0 ? v_.lower[j] : v_.upper[j];
    if (std::abs(best) < tol::kNoisyBound || std::abs(reduced[j]) > v_.dual_tolerance) {
      bound += reduced[j] * (best - v_.value[j]);
    }
  }
  return bound;
}

void DualSimplex::flip_bounds() {
  if (ratio_test_.flips().empty()) return;
  flipped_.clear();
  for (const int j : ratio_test_.flips()) {
    const double before = v_.value[j];
    v_.settle(j, v_.place[j] == Place::Lower ? Place::Upper : Place::Lower);
    objective_ += v_.reduced[j] * (v_.value[j] - before);
    v_.add_column(j, v_.value[j] - before, flipped_);
  }
  v_.factor.solve(flipped_);
  for (const int i : flipped_) {
    v_.basic_value[i] -= flipped_.value[i];
    note_violation(i);
  }
}

void DualSimplex::solve_column_and_edge(int entering) {
  v_.column.clear();
  v_.add_column(entering, 1, v_.column);
  edge_.clear();
  for (const int i : v_.inverse_row) edge_.value[i] = v_.inverse_row.value[i];
  std::copy(v_.inverse_row.begin(), v_.inverse_row.end(), edge_.index.begin());
  edge_.count = v_.inverse_row.count;
  v_.factor.solve_both(v_.column, edge_);
}

void DualSimplex::update_weights(int row) {
  const double pivot = v_.column.value[row];
  const double new_weight = v_.weight[row] / (pivot * pivot);
  const double cross = -2 / pivot;
  for (const int i : v_.column) {
    const double entry = v_.column.value[i];
    v_.weight[i] = std::max(tol::kSmallestWeight,
                            v_.weight[i] + entry * (new_weight * entry + cross * edge_.value[i]));
  }
  v_.weight[row] = std::max(tol::kSmallestWeight, new_weight);
  v_.limiter.tick(10 * (edge_.count + v_.column.count) + v_.factor.nonzeros() / 4);
}

}  // namespace optimlab::linear
