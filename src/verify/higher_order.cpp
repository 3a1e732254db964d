#include "verify/higher_order.h"

#include <cmath>

#include "core/tolerances.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kHighestOrder = 24;

// How much the k-th coefficient can change within the radius.
double drift(const std::vector<double>& terms, Index k, double radius) {
  double total = 0;
  double weight = 1;
  for (Index j = k + 1; j < static_cast<Index>(terms.size()) && std::isfinite(terms[j]); ++j) {
    weight *= radius * static_cast<double>(j) / static_cast<double>(j - k);
    total += weight * std::abs(terms[j]);
  }
  return total;
}

}  // namespace

void higher_order_test(Objective& objective, const Point& at, double radius, double far,
                       const TaylorSource& taylor, Optimality& report) {
  const std::optional<std::vector<double>> terms = taylor(at.x[0], kHighestOrder);
  if (!terms) return;
  const auto rise = [&](double step) {
    const Vector probe = at.x.array() + step;
    return objective.box().contains(probe) ? objective.value(probe) - at.f : kNaN;
  };
  const double scale = std::fmin(std::abs(rise(far)), std::abs(rise(-far)));
  double factorial = 1;
  for (Index k = 1; k <= kHighestOrder; ++k) {
    const double term = (*terms)[k];
    if (!std::isfinite(term)) return;
    factorial *= static_cast<double>(k);
    const double rounding =
        std::isfinite(scale) ? tol::kVanishingTerm * scale / std::pow(far, k) : 0;
    const bool vanishes = k == 1 || std::abs(term) <= drift(*terms, k, radius) + rounding;
    report.derivatives.push_back(vanishes ? 0 : factorial * term);
    if (vanishes) continue;

    // A function pieced together at this point follows the series on one side only.
    const double noise = tol::kLongRounding * std::abs(at.f) + tol::kRiseRounding * scale;
    const double side = term > 0 ? 1 : -1;
    const double step = far / 50;
    if (side * rise(step) < -noise || side * (k % 2 == 0 ? 1 : -1) * rise(-step) < -noise) {
      report.smooth = false;
    } else if (k % 2 == 1) {
      report.type = PointType::Saddle;
    } else {
      report.type = term > 0 ? PointType::Minimum : PointType::Maximum;
    }
    return;
  }
}

}  // namespace optimlab
