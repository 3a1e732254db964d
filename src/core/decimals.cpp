#include "core/decimals.h"

#include <cmath>
#include <cstdint>
#include <limits>

namespace optimlab {

namespace {

// Decimals must lie this many last bits apart, or any number would be near one by chance.
constexpr double kLeastBitsPerDecimal = 1000;
// Each operand, and each partial sum, is off by up to half a last bit.
constexpr double kMostBitsOff = 2;
// A single bit this large, as in 3 - sqrt(.Machine$double.eps), is a margin that someone chose.
constexpr double kLeastMargin = 0x1p-26;
// An error as small as that of 0.1 + 0.2 is allowed for anyway.
constexpr double kOwnRounding = 2 * std::numeric_limits<double>::epsilon();
constexpr int kMostDecimalPlaces = 9;

// The value of the lowest bit that is set.
double last_bit_of(double number) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const auto bits =
      static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(number), &exponent), kDigits));
  return std::ldexp(static_cast<double>(bits & (~bits + 1)), exponent - kDigits);
}

}  // namespace

double intended_decimal(double number) {
  if (!std::isfinite(number) || number == std::floor(number)) return number;
  const double bit = last_bit_of(number);
  double scale = 1;
  for (int places = 0; places <= kMostDecimalPlaces; ++places, scale *= 10) {
    if (bit * kLeastBitsPerDecimal * scale > 1) break;
    const double decimal = std::round(number * scale) / scale;
    const double distance = std::abs(decimal - number);
    if (distance > kMostBitsOff * bit) continue;
    const bool is_margin = distance == bit && (decimal == 0 || bit >= kLeastMargin);
    return is_margin || distance <= kOwnRounding * std::abs(number) ? number : decimal;
  }
  return number;
}

}  // namespace optimlab
