#include "discrete/knapsack.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "discrete/tolerances.h"

namespace optimlab::discrete {

namespace {

constexpr int kUnitBits = 60;

bool is_nearly_whole(double number) {
  return std::abs(number - std::rint(number)) <= kDecimalRounding * number;
}

}  // namespace

double decimal_scale(const double* numbers, int count, double most) {
  double scale = 1;
  for (int digits = 0; digits <= kMostDecimals; ++digits, scale *= 10) {
    const auto is_whole = [&](double number) {
      return number <= 0 || number > most || is_nearly_whole(number * scale);
    };
    if (std::all_of(numbers, numbers + count, is_whole)) return scale;
  }
  return 0;
}

Knapsack::Knapsack(const double* item_values, const double* item_weights, int count, double limit)
    : size(count),
      values(item_values),
      weights(item_weights),
      capacity(limit),
      units(count),
      copies(count, 1) {
  const double most = capacity * (1 + kDecimalRounding);
  units_per_weight = decimal_scale(weights, size, most);
  decimal = units_per_weight > 0 && capacity * units_per_weight <= std::ldexp(1, kUnitBits);
  if (decimal) {
    const double scaled = capacity * units_per_weight;
    room = static_cast<Units>(is_nearly_whole(scaled) ? std::rint(scaled) : scaled);
  } else {
    units_per_weight = std::ldexp(1, std::min(kUnitBits - 1 - std::ilogb(capacity), 1023));
    room = static_cast<Units>(most * units_per_weight);
  }
  for (int i = 0; i < size; ++i) {
    const double scaled = weights[i] * units_per_weight;
    units[i] =
        weights[i] > most ? room + 1 : static_cast<Units>(decimal ? std::rint(scaled) : scaled);
  }
}

std::vector<int> Knapsack::by_ratio(Limiter& limiter) const {
  std::vector<double> ratio(size);
  for (int i = 0; i < size; ++i) ratio[i] = values[i] == 0 ? 0 : values[i] / std::abs(weights[i]);
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  // Logarithms tell apart the ratios that overflow or underflow.
  const auto magnitude = [&](int i) {
    return values[i] > 0 ? std::log(values[i]) - std::log(weights[i]) : -kInfinity;
  };
  const auto ahead = [&](int a, int b) {
    return ratio[a] != ratio[b] || std::isnormal(ratio[a]) ? ratio[a] > ratio[b]
                                                           : magnitude(a) > magnitude(b);
  };
  std::stable_sort(order.begin(), order.end(), limiter.ticking(ahead, size));
  return order;
}

double Knapsack::share_that_fits(int item, Units left) const {
  const double scaled = capacity * units_per_weight;
  const double spare = decimal && is_nearly_whole(scaled) ? 0 : scaled - static_cast<double>(room);
  const double share = (static_cast<double>(left) + spare) / units_per_weight / weights[item];
  return std::clamp(share, 0.0, 1.0);
}

}  // namespace optimlab::discrete
