#include "program/triangular_ops.h"

namespace optimlab::array_ops {

double inverse_norm(const double* factors, Index n) {
  // The estimate is nearly always final after two rounds.
  constexpr int kRounds = 2;
  std::vector<double> probe(n);
  double* const x = probe.data();
  // Uneven, so that no common pattern of a matrix hides its weak direction.
  for (Index i = 0; i < n; ++i)
    x[i] = (i % 2 == 0 ? 1 : -1) / (1.5 + std::sqrt(static_cast<double>(i)));
  const auto size = [&] { return sum_of(n, [x](Index i) { return std::abs(x[i]); }); };
  double estimate = 0;
  for (int round = 1;; ++round) {
    const double before = size();
    for (Index k = 0; k < n; ++k)
      subtract_multiple(x + k + 1, factors + k * n + k + 1, x[k], n - k - 1);
    solve_upper(factors, n, n, x);
    if (!std::isfinite(size())) return kInfinity;
    estimate = std::max(estimate, size() / before);
    if (round == kRounds) return estimate;
    for (double& entry : probe) entry = entry < 0 ? -1 : 1;
    solve_upper_transposed(factors, n, n, x);
    for (Index k = n - 1; k >= 0; --k) x[k] -= inner(factors + k * n + k + 1, x + k + 1, n - k - 1);
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const Index worst = std::max_element(x, x + n, smaller) - x;
    std::fill_n(x, n, 0.0);
    x[worst] = 1;
  }
}

}  // namespace optimlab::array_ops
