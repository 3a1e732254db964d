#include <algorithm>
#include <cmath>
#include <optional>

#include "program/routines/callee.h"
#include "program/routines/routines.h"

namespace optimlab::routines {

namespace {

constexpr int kMostRootSteps = 2200;  // halving reaches any double in fewer

struct Sample {
  double x;
  double f;
};

// Brent's method, which uniroot() uses too, so that both end at the same of several roots.
// It narrows the bracket from `across` to `best`.
template <class Sampler>
bool narrow(const Sampler& sample, Sample& across, Sample& best, double tolerance) {
  Sample last = across;
  for (int count = 0; count < kMostRootSteps && std::isfinite(best.f + last.f); ++count) {
    const double stride = best.x - last.x;
    if (std::abs(across.f) < std::abs(best.f)) {
      last = best;
      std::swap(best, across);
    }
    const double least = 2 * kEpsilon * std::abs(best.x) + tolerance / 2;
    const double half = (across.x - best.x) / 2;
    if (std::abs(half) <= least || best.f == 0) return true;
    double step = half;
    if (std::abs(stride) >= least && std::abs(last.f) > std::abs(best.f)) {
      // Inverse interpolation, through a third point if there is one.
      // These are Brent's own ratios, since rounding decides the way after a step onto a root.
      const double s = best.f / last.f;
      const double q = last.f / across.f;
      const double r = best.f / across.f;
      const double guess = last.x == across.x
                               ? -(2 * half * s) / (1 - s)
                               : -s * (2 * half * q * (q - r) - (best.x - last.x) * (r - 1)) /
                                     ((q - 1) * (r - 1) * (s - 1));
      if (guess / half > 0 && std::abs(guess) < 1.5 * std::abs(half) - least / 2 &&
          std::abs(guess) < std::abs(stride) / 2)
        step = guess;
    }
    last = best;
    best = sample(best.x + std::copysign(std::max(std::abs(step), least), step));
    if ((best.f > 0) == (across.f > 0)) across = last;
  }
  return false;
}

struct Root {
  std::optional<double> find(const double* arguments, Limiter& limiter) const {
    Callee<double> callee(f, 1, arguments + 2, limiter);
    const auto sample = [&](double x) {
      *callee.arguments() = x;
      const double* value = callee.run();
      return Sample{x, value == nullptr ? kNaN : *value};
    };
    Sample lower = sample(arguments[0]);
    Sample upper = sample(arguments[1]);
    if (!(lower.x < upper.x)) return std::nullopt;
    const double sign = widening == Widening::Falling ? -1 : 1;
    // The strides are those of uniroot().
    double down = std::max(1e-4, std::abs(lower.x)) / 100;
    double up = std::max(1e-4, std::abs(upper.x)) / 100;
    for (; widening != Widening::None && std::isfinite(down + up); down *= 2, up *= 2) {
      const bool same_sign = lower.f * upper.f > 0;
      const bool goes_down = widening == Widening::Either ? same_sign : sign * lower.f > 0;
      const bool goes_up = widening == Widening::Either ? same_sign : sign * upper.f < 0;
      if (!goes_down && !goes_up) break;
      if (goes_down) lower = sample(lower.x - down);
      if (goes_up) upper = sample(upper.x + up);
    }
    if (lower.f == 0) return lower.x;
    if (upper.f != 0 && (lower.f > 0) == (upper.f > 0)) return std::nullopt;
    // R takes an infinite value at an end for the largest number.
    for (Sample* end : {&lower, &upper}) end->f = std::clamp(end->f, -1e300, 1e300);
    const bool found = narrow(sample, lower, upper, tolerance) &&
                       narrow(sample, lower, upper, std::numeric_limits<double>::min());
    return found ? std::optional(upper.x) : std::nullopt;
  }

  bool forward(const double* arguments, double* result, Limiter& limiter) const {
    const std::optional<double> found = find(arguments, limiter);
    *result = found.value_or(kNaN);
    return found.has_value();
  }

  bool forward(const Jet* arguments, Jet* result, Limiter& limiter) const {
    const Index count = f.inputs + 1;
    const std::vector<double> values = values_of<double>(arguments, count);
    std::vector<double> slopes(count);
    const double weight = 1;
    double root = 0;
    if (!forward(values.data(), &root, limiter) ||
        !reverse(Pullback<double>{values.data(), &root, &weight, slopes.data()}, limiter))
      return false;
    *result = root;
    for (Index i = 0; i < count; ++i) result->add_tangent(slopes[i], arguments[i]);
    return true;
  }

  // By the implicit function theorem.
  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    Callee<T> callee(f, 1, step.arguments + 2, limiter);
    *callee.arguments() = *step.result;
    if (!callee.pull_back(std::vector<T>(f.output.length, 1.0).data())) return false;
    const T factor = -*step.weights / callee.take_slope(0);
    for (Index i = 1; i < f.inputs; ++i) step.slopes[i + 1] = factor * callee.take_slope(i);
    return true;
  }

  Program f;
  Widening widening;
  double tolerance;
};

}  // namespace

std::shared_ptr<Routine> root(Program f, Widening widening, double tolerance) {
  return routine_of(Root{std::move(f), widening, tolerance});
}

}  // namespace optimlab::routines
