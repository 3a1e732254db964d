#include "program/routine.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/algebra.h"
#include "program/jet.h"
#include "program/tolerances.h"

namespace optimlab {

namespace {

template <class T>
std::vector<T> packed_arguments(const RoutineCall& call, const T* memory) {
  std::vector<T> packed;
  for (const RoutineArgument& argument : call.arguments) {
    const T* first = memory + argument.span.start;
    packed.insert(packed.end(), first, first + argument.span.length);
  }
  return packed;
}

enum class Fit : std::uint8_t { Settled, StepTooLong, StepTooShort };

// Values at -2, -1, 1 and 2 steps from the centre.
using Stencil = std::array<double, 4>;
constexpr Stencil kStencil = {-2, -1, 1, 2};

Fit fit_slope(const Stencil& f, double centre, double step, double size, double& slope) {
  const double near = (f[2] - f[1]) / (2 * step);
  const double far = (f[3] - f[0]) / (4 * step);
  slope = near + (near - far) / 3;
  if (!std::isfinite(slope)) return Fit::StepTooLong;
  // The even part gives away a kink or a spike at the centre, which the odd part cannot see.
  const double uneven = 4 * (f[1] + f[2] - 2 * centre) - (f[0] + f[3] - 2 * centre);
  const double second_derivative = std::abs(near - far) + std::abs(uneven) / (4 * step);
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::abs(centre) / step;
  const double scale = std::abs(slope) + std::abs(centre) / std::max(size, 1.0);
  if (second_derivative + rounding <= tol::kRoutineCurvature * scale) return Fit::Settled;
  return second_derivative <= tol::kRoutineNoise * rounding ? Fit::StepTooShort : Fit::StepTooLong;
}

// The slopes of a routine's results by `count` of its arguments, moved together. If there are
// several, result i depends on the i-th alone.
class Column {
 public:
  Column(Routine& routine, const Vector& arguments, Index first, Index count, Limiter& limiter)
      : routine_(routine), limiter_(limiter), arguments_(arguments), first_(first), steps_(count) {
    for (Index i = 0; i < count; ++i) {
      const double size = std::abs(arguments[first + i]);
      steps_[i] = tol::kRoutineStep * (size > 0 && size < kInfinity ? size : 1);
    }
  }

  // Only the results with a weight are wanted. Those that never settle are NaN.
  Vector slopes(const double* results, const Vector& weights) {
    Vector slopes = (weights.array() == 0).select(0, Vector::Constant(weights.size(), kNaN));
    for (int round = 0; round < tol::kRoutineRounds && slopes.hasNaN(); ++round) {
      // The step that is really taken, after rounding.
      const Vector centre = arguments_.segment(first_, steps_.size());
      steps_ = centre.array().isFinite().select((centre + steps_) - centre, steps_);
      const Matrix around = values_around(weights.size());
      Vector next_steps = steps_;
      for (Index i = 0; i < weights.size(); ++i) {
        if (!std::isnan(slopes[i])) continue;
        const Index k = steps_.size() == 1 ? 0 : i;
        double slope = 0;
        const Fit fit = fit_slope({around(i, 0), around(i, 1), around(i, 2), around(i, 3)},
                                  results[i], steps_[k], std::abs(arguments_[first_ + k]), slope);
        if (fit == Fit::Settled) {
          slopes[i] = slope;
        } else {
          next_steps[k] = steps_[k] * (fit == Fit::StepTooShort ? tol::kRoutineStepGrowth
                                                                : tol::kRoutineStepCut);
        }
      }
      steps_ = next_steps;
    }
    return slopes;
  }

 private:
  Matrix values_around(Index length) {
    Matrix around(length, 4);
    Vector moved = arguments_;
    for (Index j = 0; j < 4; ++j) {
      moved.segment(first_, steps_.size()) =
          arguments_.segment(first_, steps_.size()) + kStencil[j] * steps_;
      if (!routine_.evaluate(moved.data(), around.col(j).data(), limiter_))
        return around.setConstant(kNaN);
    }
    return around;
  }

  Routine& routine_;
  Limiter& limiter_;
  const Vector& arguments_;
  Index first_;
  Vector steps_;
};

void pull_back_by_differences(const RoutineCall& call, const Pullback<double>& step, Index inputs,
                              Index results, Limiter& limiter) {
  const Vector arguments = Eigen::Map<const Vector>(step.arguments, inputs);
  const Vector weights = Eigen::Map<const Vector>(step.weights, results);
  Index first = 0;
  for (const RoutineArgument& argument : call.arguments) {
    const Index together = call.elementwise ? argument.span.length : 1;
    for (Index k = first; argument.active && k < first + argument.span.length; k += together) {
      const Vector slopes =
          Column(*call.routine, arguments, k, together, limiter).slopes(step.result, weights);
      if (together == 1) {
        step.slopes[k] = slopes.dot(weights);
      } else {
        Eigen::Map<Vector>(step.slopes + k, together) = slopes.cwiseProduct(weights);
      }
    }
    first += argument.span.length;
  }
}

}  // namespace

template <class T>
bool run_routine(const RoutineCall& call, const T* memory, T* result, Limiter& limiter) {
  return call.routine->evaluate(packed_arguments(call, memory).data(), result, limiter);
}

template <class T>
void reverse_routine(const RoutineCall& call, Span result, const T* memory, T* adjoints,
                     Limiter& limiter) {
  T* const weights = adjoints + result.start;
  if (std::all_of(weights, weights + result.length, [](const T& w) { return is_zero(w); })) return;
  const std::vector<T> arguments = packed_arguments(call, memory);
  std::vector<T> slopes(arguments.size());
  const Pullback<T> step{arguments.data(), memory + result.start, weights, slopes.data()};
  if (call.routine->has_derivatives()) {
    if (!call.routine->pull_back(step, limiter))
      std::fill(slopes.begin(), slopes.end(), T(kNaN) * kNaN);
  } else if constexpr (std::is_same_v<T, double>) {
    pull_back_by_differences(call, step, static_cast<Index>(slopes.size()), result.length, limiter);
  }
  std::fill_n(weights, result.length, T());
  const T* slope = slopes.data();
  for (const RoutineArgument& argument : call.arguments) {
    for (Address i = 0; argument.active && i < argument.span.length; ++i)
      adjoints[argument.span.start + i] += slope[i];
    slope += argument.span.length;
  }
}

template bool run_routine(const RoutineCall&, const double*, double*, Limiter&);
template bool run_routine(const RoutineCall&, const Jet*, Jet*, Limiter&);
template void reverse_routine(const RoutineCall&, Span, const double*, double*, Limiter&);
template void reverse_routine(const RoutineCall&, Span, const Jet*, Jet*, Limiter&);

void disturb(const Accuracy& accuracy, int pattern, double* result, Address length) {
  const auto quantities = static_cast<Address>(accuracy.absolute.size());
  for (Address first = 0; first < quantities; ++first) {
    double size = 0;
    for (Address i = first; i < length; i += quantities) size = std::max(size, std::abs(result[i]));
    const double error = accuracy.relative * size + accuracy.absolute[first];
    for (Address i = first; i < length; i += quantities) {
      const double move = error * std::cos((pattern - 1) * (1.3 * i + 1));
      // A change of sign could leave the domain of what follows.
      result[i] += std::abs(move) < std::abs(result[i]) ? move : std::copysign(move, result[i]);
    }
  }
}

bool suits_local_differences(const RoutineCall& call, Address variables) {
  if (call.routine->has_derivatives()) return true;
  Index columns = 0;
  for (const RoutineArgument& argument : call.arguments) {
    if (!argument.active) continue;
    // Moving one entry of a symmetric matrix would send eigen() down another path.
    if (argument.is_matrix && !call.elementwise) return false;
    columns += call.elementwise ? 1 : argument.span.length;
  }
  // A column takes four evaluations, where a central difference by a variable takes two.
  return 2 * columns <= variables;
}

}  // namespace optimlab
