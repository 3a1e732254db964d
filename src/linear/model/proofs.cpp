#include "linear/model/proofs.h"

#include "linear/model/sum.h"
#include "linear/tolerances.h"
#include "verify/feasibility.h"

namespace optimlab::linear {

namespace {

SizedSum product(Line line, const Numbers& dense) {
  SizedSum sum;
  for (const auto [i, value] : line) sum.add(value * dense[i]);
  return sum;
}

}  // namespace

double RowSize::most_error() const {
  return std::max(most_row_error(smallest), 4 * kEpsilon * terms);
}

std::vector<RowSize> row_sizes(const Model& model, const Numbers& x) {
  std::vector<RowSize> rows(model.rows());
  for (int j = 0; j < model.columns(); ++j) {
    const double size = std::max(std::abs(x[j]), 1.0);
    for (const auto [i, value] : model.by_column[j]) {
      rows[i].value += value * x[j];
      rows[i].terms += std::abs(value * x[j]);
      rows[i].smallest = std::min(rows[i].smallest, std::abs(value) * size);
    }
  }
  return rows;
}

bool Proofs::rows_hold(const Numbers& x, bool as_direction) const {
  const std::vector<RowSize> rows = row_sizes(model_, x);
  const auto limit = [&](double given) { return as_direction && std::isfinite(given) ? 0 : given; };
  for (int i = 0; i < model_.rows(); ++i) {
    const double floor = as_direction ? 0 : tol::kUnitShare / units_.row[i];
    const double allowed = std::min(tolerance_ * (rows[i].terms + floor),
                                    as_direction ? kInfinity : rows[i].most_error());
    if (!(rows[i].value >= limit(model_.row_lower[i]) - allowed &&
          rows[i].value <= limit(model_.row_upper[i]) + allowed && allowed < kInfinity)) {
      return false;
    }
  }
  return true;
}

bool Proofs::feasible(const Numbers& x) const {
  for (int j = 0; j < model_.columns(); ++j) {
    if (!(x[j] >= model_.lower[j] && x[j] <= model_.upper[j] && std::isfinite(x[j]))) return false;
  }
  return rows_hold(x, false);
}

Numbers Proofs::without_residues(const Numbers& x) const {
  Numbers shed = x;
  for (int j = 0; j < model_.columns(); ++j) {
    const double cheapest = model_.cost[j] > 0 ? model_.lower[j] : model_.upper[j];
    const double residue =
        std::min(tol::kResidue * std::max(units_.column[j], 1.0), most_row_error(1));
    if (model_.cost[j] != 0 && std::abs(x[j] - cheapest) < residue) shed[j] = cheapest;
  }
  return shed != x && feasible(shed) ? shed : x;
}

// The cost of a natural unit of x at this point, or else the least that any variable has. Huge
// penalties on variables that are not in use must not excuse errors in the costs that count.
double Proofs::cost_in_use(const Numbers& x) const {
  double least = 1 / units_.objective;
  double spent = 0;
  double amount = 0;
  for (int j = 0; j < model_.columns(); ++j) {
    if (model_.cost[j] == 0) continue;
    least = std::min(least, std::abs(model_.cost[j]) * units_.column[j]);
    spent += std::abs(model_.cost[j] * x[j]);
    amount += std::abs(x[j]) / units_.column[j];
  }
  return amount > 0 ? std::max(least, spent / amount) : least;
}

bool Proofs::optimal(const Numbers& x, const Numbers& duals) const {
  if (!feasible(x)) return false;
  const double in_use = cost_in_use(x);
  SizedSum objective;
  double gap = 0;
  double noise = 0;
  for (int j = 0; j < model_.columns(); ++j) {
    objective.add(model_.cost[j] * x[j]);
    const SizedSum priced = product(model_.by_column[j], duals);
    const double reduced = model_.cost[j] - priced.value;
    const double floor = tol::kUnitShare / (units_.objective * units_.column[j]);
    const double forgiven =
        std::min(tolerance_ * (priced.size + floor), 100 * tolerance_ * in_use / units_.column[j] +
                                                         0.1 * tol::kSumRounding * priced.size);
    noise += priced.size * std::abs(x[j]);
    if (std::abs(reduced) <= forgiven) continue;
    gap += reduced * (x[j] - (reduced > 0 ? model_.lower[j] : model_.upper[j]));
  }
  const Numbers activities = model_.activities(x);
  for (int i = 0; i < model_.rows(); ++i) {
    if (duals[i] == 0) continue;
    const double limit = duals[i] > 0 ? model_.row_lower[i] : model_.row_upper[i];
    gap += std::abs(duals[i] * (activities[i] - limit));
  }
  return gap < kInfinity && gap <= tolerance_ * (objective.size + tol::kUnitShare * in_use) +
                                       tol::kSumRounding * noise;
}

bool Proofs::infeasible(const Numbers& weights) const {
  SizedSum margin;
  for (int i = 0; i < model_.rows(); ++i) {
    if (weights[i] == 0) continue;
    margin.add(-weights[i] * (weights[i] > 0 ? model_.row_upper[i] : model_.row_lower[i]));
  }
  for (int j = 0; j < model_.columns(); ++j) {
    const SizedSum combined = product(model_.by_column[j], weights);
    const double bound = combined.value > 0 ? model_.lower[j] : model_.upper[j];
    const double negligible = (std::isinf(bound) ? tolerance_ : tol::kSumRounding) * combined.size;
    if (std::abs(combined.value) > negligible) margin.add(combined.value * bound);
  }
  return margin.value > tol::kSumRounding * margin.size;
}

bool Proofs::unbounded(const Numbers& x, const Numbers& ray) const {
  SizedSum slope;
  for (int j = 0; j < model_.columns(); ++j) {
    if (ray[j] != 0 && std::isfinite(ray[j] > 0 ? model_.upper[j] : model_.lower[j])) return false;
    slope.add(model_.cost[j] * ray[j]);
  }
  return slope.value < -tol::kSumRounding * slope.size && feasible(x) && rows_hold(ray, true);
}

}  // namespace optimlab::linear
