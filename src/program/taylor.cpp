#include "program/taylor.h"

#include <algorithm>
#include <cmath>

#include "program/machine_forward.h"
#include "program/series.h"
#include "program/tolerances.h"

namespace optimlab {

namespace {

using Terms = std::optional<std::vector<double>>;

Terms expand(Machine<Series>& machine, const Program& program, double x, Index order) {
  std::vector<double> terms(order + 1);
  terms[0] = x;
  if (order > 0) terms[1] = 1;
  machine.values()[0] = Series(terms);
  if (!machine.run(false)) return std::nullopt;
  for (Index k = 0; k <= order; ++k) terms[k] = machine.values()[program.output.start][k];
  return terms;
}

}  // namespace

Terms taylor_coefficients(const Program& program, double x, Index order, Limiter& limiter) {
  Machine<Series> machine(program, limiter);
  return expand(machine, program, x, order);
}

Terms two_sided_taylor_coefficients(const Program& program, double x, Index order,
                                    Limiter& limiter) {
  Machine<Series> machine(program, limiter);
  Terms terms = expand(machine, program, x, order);
  if (!terms || machine.nonsmooth_count() == 0 || !(program.kinks || program.decides)) return terms;
  const double step = tol::kBesideNonsmooth * (x == 0 ? 1 : std::abs(x));
  const Terms right = expand(machine, program, x + step, order);
  const Terms left = expand(machine, program, x - step, order);
  if (!right || !left) return terms;
  double scale = std::abs((*terms)[0]);
  for (Index k = 1; k <= order; ++k) {
    scale = std::max(scale, std::min(std::abs((*right)[k]), std::abs((*left)[k])));
    const double margin = tol::kSameTerm * scale + tol::kTermDrift * step;
    const double mean = ((*right)[k] + (*left)[k]) / 2;
    // Terms that dwarf all before them are the rounding errors of a formula near 0 / 0.
    const bool believable = std::abs(mean) * std::sqrt(step) < 1 + std::abs((*terms)[k - 1]);
    if (std::abs((*terms)[k] - mean) <= margin && std::abs((*right)[k] - mean) <= margin) continue;
    (*terms)[k] = believable && std::abs((*right)[k] - mean) <= margin ? mean : kNaN;
  }
  return terms;
}

}  // namespace optimlab
