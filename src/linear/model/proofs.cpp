#include "linear/model/proofs.h"

#include <cmath>

namespace optimlab::linear {

namespace {

constexpr double kUnitShare = 0.1;
constexpr double kRounding = 1e-13;

struct Sum {
  double value = 0;
  double size = 0;

  void add(double term) {
    value += term;
    size += std::abs(term);
  }
};

Sum product(Line line, const Numbers& dense) {
  Sum sum;
  for (const auto [i, value] : line) sum.add(value * dense[i]);
  return sum;
}

}  // namespace

bool Proofs::rows_hold(const Numbers& x, bool as_direction) const {
  std::vector<Sum> rows(model_.rows());
  for (int j = 0; j < model_.columns(); ++j) {
    if (x[j] == 0) continue;
    for (const auto [i, value] : model_.by_column[j]) rows[i].add(value * x[j]);
  }
  const auto limit = [&](double given) { return as_direction && std::isfinite(given) ? 0 : given; };
  for (int i = 0; i < model_.rows(); ++i) {
    const double floor = as_direction ? 0 : kUnitShare / units_.row[i];
    const double allowed = tolerance_ * (rows[i].size + floor);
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

bool Proofs::optimal(const Numbers& x, const Numbers& duals) const {
  if (!feasible(x)) return false;
  Sum objective;
  double gap = 0;
  double noise = 0;
  for (int j = 0; j < model_.columns(); ++j) {
    objective.add(model_.cost[j] * x[j]);
    const Sum priced = product(model_.by_column[j], duals);
    const double reduced = model_.cost[j] - priced.value;
    const double floor = kUnitShare / (units_.objective * units_.column[j]);
    noise += priced.size * std::abs(x[j]);
    if (std::abs(reduced) <= tolerance_ * (priced.size + floor)) continue;
    gap += reduced * (x[j] - (reduced > 0 ? model_.lower[j] : model_.upper[j]));
  }
  const Numbers activities = model_.activities(x);
  for (int i = 0; i < model_.rows(); ++i) {
    if (duals[i] == 0) continue;
    const double limit = duals[i] > 0 ? model_.row_lower[i] : model_.row_upper[i];
    gap += std::abs(duals[i] * (activities[i] - limit));
  }
  return gap < kInfinity &&
         gap <= tolerance_ * (objective.size + kUnitShare / units_.objective) + kRounding * noise;
}

bool Proofs::infeasible(const Numbers& weights) const {
  Sum margin;
  for (int i = 0; i < model_.rows(); ++i) {
    if (weights[i] == 0) continue;
    margin.add(-weights[i] * (weights[i] > 0 ? model_.row_upper[i] : model_.row_lower[i]));
  }
  for (int j = 0; j < model_.columns(); ++j) {
    const Sum combined = product(model_.by_column[j], weights);
    const double bound = combined.value > 0 ? model_.lower[j] : model_.upper[j];
    const double negligible = (std::isinf(bound) ? tolerance_ : kRounding) * combined.size;
    if (std::abs(combined.value) > negligible) margin.add(combined.value * bound);
  }
  return margin.value > kRounding * margin.size;
}

bool Proofs::unbounded(const Numbers& x, const Numbers& ray) const {
  Sum slope;
  for (int j = 0; j < model_.columns(); ++j) {
    if (ray[j] != 0 && std::isfinite(ray[j] > 0 ? model_.upper[j] : model_.lower[j])) return false;
    slope.add(model_.cost[j] * ray[j]);
  }
  return slope.value < -kRounding * slope.size && feasible(x) && rows_hold(ray, true);
}

}  // namespace optimlab::linear
