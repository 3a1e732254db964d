#include "local/poles.h"

#include "core/residuals.h"
#include "local/tolerances.h"

namespace optimlab {

namespace {
constexpr int kBisectionsToPole = 16;
}  // namespace

bool crosses_pole(Objective& objective, const Point& from, const Vector& to) {
  Residuals* residuals = objective.residuals();
  if (residuals == nullptr || residuals->divisor_lengths.empty()) return false;
  const Vector step = to - from.x;
  if ((step.array().abs() <= tol::kStepShortOfPole * from.x.array().abs()).all()) return false;
  const Vector before = residuals->divisors(from.x);
  const auto has_crossed = [&](double share) {
    const Vector after = residuals->divisors(from.x + share * step);
    return after.size() == before.size() && (before.array() * after.array() < 0).any();
  };
  if (!has_crossed(1)) return false;
  double near = 0;
  for (int k = 1; k <= kBisectionsToPole; ++k) {
    const double middle = near + std::ldexp(1.0, -k);
    if (!has_crossed(middle)) near = middle;
  }
  // Where the numerator vanishes too, as in (x^p - 1) / p, f stays low.
  return !(objective.value(from.x + near * step) <= from.f);
}

bool has_pole_among_data(Residuals& residuals, const Vector& x) {
  if (residuals.divisor_lengths.empty()) return false;
  const Vector all = residuals.divisors(x);
  if (all.size() == 0) return false;
  Index first = 0;
  for (const Index length : residuals.divisor_lengths) {
    const auto part = all.segment(first, length);
    if (part.minCoeff() < 0 && part.maxCoeff() > 0) return true;
    first += length;
  }
  return false;
}

}  // namespace optimlab
