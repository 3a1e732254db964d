#include "linear/interior/optimality.h"

namespace optimlab::linear {

namespace {

// NaN counts as the worst.
void raise_to(double& error, double other) {
  if (!(other <= error)) error = std::isnan(other) ? kInfinity : other;
}

// The size of the objective, and that of the terms whose rounding errors show in it.
struct ValueSizes {
  double value = 0;
  double terms = 0;
};

}  // namespace

OptimalityErrors optimality_errors(const QuadraticModel& model, const Scaling& units,
                                   const PrimalDual& point) {
  const Model& linear = model.linear;
  const Numbers& x = point.x;
  const std::vector<SizedSum> slopes = model.sized_gradient(x);
  std::vector<SizedSum> rows(linear.rows());
  std::vector<SizedSum> reduced(linear.columns());
  ValueSizes sizes;
  double steepest = 1;
  for (int j = 0; j < linear.columns(); ++j) {
    reduced[j] = slopes[j];
    reduced[j].add(linear.cost[j]);
    for (const auto [i, value] : linear.by_column[j]) {
      rows[i].add(value * x[j]);
      reduced[j].add(-value * point.duals[i]);
    }
    sizes.terms += reduced[j].size * std::abs(x[j]);
    if (model.is_fixed(j)) continue;
    sizes.value += (linear.cost[j] + slopes[j].value / 2) * x[j];
    steepest = std::max(steepest, (std::abs(linear.cost[j]) + std::abs(slopes[j].value)) *
                                      units.objective * units.column[j]);
  }
  // A constant that cancels most of the value, as in a sum of squares, leaves what counts.
  const double value = std::min(std::abs(sizes.value), std::abs(model.objective(x)));
  const double gap_unit =
      value + tol::kValueUnitShare / units.objective + tol::kValueTermShare * sizes.terms;

  // Iterates that run away have huge terms, which must not excuse everything.
  OptimalityErrors errors;
  errors.suspect =
      sizes.terms > tol::kSuspectCancellation * (std::abs(sizes.value) + 1 / units.objective);
  for (int i = 0; i < linear.rows(); ++i) {
    const double nearest = std::clamp(rows[i].value, linear.row_lower[i], linear.row_upper[i]);
    const double unit = 1 / units.row[i];
    const double size = std::min(rows[i].size, tol::kRunaway * (unit + std::abs(nearest)));
    raise_to(errors.rows, std::abs(rows[i].value - nearest) / (size + tol::kUnitShare * unit));
    errors.suspect |= std::abs(rows[i].value - nearest) + kEpsilon * rows[i].size >
                      tol::kSuspectRow * (unit + std::abs(nearest));
    if (point.duals[i] == 0) continue;
    const double limit = point.duals[i] > 0 ? linear.row_lower[i] : linear.row_upper[i];
    errors.gap += std::abs(point.duals[i] * (rows[i].value - limit)) / gap_unit;
  }
  for (int j = 0; j < linear.columns(); ++j) {
    const double slope = std::abs(reduced[j].value);
    const double unit = 1 / (units.objective * units.column[j]);
    const double size = std::min(reduced[j].size, tol::kRunaway * steepest * unit);
    const double imbalance = slope / (size + tol::kUnitShare * unit);
    raise_to(errors.slopes, kEpsilon * reduced[j].size / (size + unit));
    if (slope == 0) continue;
    const double room = reduced[j].value > 0 ? x[j] - linear.lower[j] : linear.upper[j] - x[j];
    // Either a bound takes the slope, or it is an error, which also shows in the value.
    if (slope * room / gap_unit < imbalance) {
      errors.gap += slope * room / gap_unit;
    } else {
      raise_to(errors.slopes, imbalance);
      errors.gap += slope * std::min(room, std::abs(x[j])) / gap_unit;
    }
  }
  // So far out that rounding blurs the value itself, nothing is proved.
  const double blur =
      kEpsilon * sizes.terms / (std::abs(sizes.value) + std::min(1 / units.objective, 1.0));
  if (std::isnan(errors.gap) || blur > tol::kSuspectRow) errors.gap = kInfinity;
  return errors;
}

bool is_straight(const QuadraticModel& model, const Numbers& ray) {
  const std::vector<SizedSum> slopes = model.sized_gradient(ray);
  SizedSum curvature;
  for (int j = 0; j < size_of(ray); ++j) {
    if (!model.is_fixed(j) && std::abs(slopes[j].value) > tol::kProof * slopes[j].size)
      return false;
    curvature.value += ray[j] * slopes[j].value;
    curvature.size += std::abs(ray[j]) * slopes[j].size;
  }
  return curvature.value <= tol::kSumRounding * curvature.size;
}

}  // namespace optimlab::linear
