#include "core/stopping.h"

#include <algorithm>
#include <cmath>

namespace optimlab {

namespace {

// A sound step delivers about half of what it promised; under a hundredth, it overshot.
constexpr double kLeastShareOfPromise = 0.01;

Outcome met(const std::string& what, const char* rule, double tolerance) {
  return {Status::Converged, what + " fell below `" + rule + "` = " + brief(tolerance) + "."};
}

}  // namespace

std::optional<Outcome> Stopping::check_step(double f_before, double f_after,
                                            const Attempt& attempt) const {
  const double change =
      std::max(std::abs(f_after - f_before), kLeastShareOfPromise * std::abs(attempt.promise));
  if (change < f_abs) return met("The change in f", "f_abs", f_abs);
  if (change < f_rel * std::abs(f_before) || (f_rel > 0 && change == 0)) {
    return met("The relative change in f", "f_rel", f_rel);
  }
  if (attempt.length < step_norm) return met("The step length", "step_norm", step_norm);
  return std::nullopt;
}

std::optional<Outcome> Stopping::check_gradient(double norm) const {
  if (norm < grad_norm) return met("The gradient norm", "grad_norm", grad_norm);
  return std::nullopt;
}

}  // namespace optimlab
