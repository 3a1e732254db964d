#pragma once

#include <optional>

#include "core/method.h"

namespace optimlab {

// The stopping rules. A tolerance of zero is never met, which turns its rule off.
struct Stopping {
  Index max_rows = 100;
  double f_abs = 0;
  double f_rel = 0;
  double grad_norm = 0;
  double step_norm = 0;
  double target = -kInfinity;  // in the minimised sign

  bool watches_steps() const { return f_abs > 0 || f_rel > 0 || step_norm > 0; }
  bool has_tolerance() const { return watches_steps() || grad_norm > 0; }

  std::optional<Outcome> check_step(double f_before, double f_after, const Attempt& attempt) const;
  std::optional<Outcome> check_gradient(double norm) const;
};

}  // namespace optimlab
