#include "program/vector_math.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/wide.h"

namespace optimlab {

namespace {

// Each product adds half a unit of rounding error.
constexpr double kLargestWholeExponent = 16;
// Within these, exp() and a product of powers stay clear of overflow and of denormal numbers.
constexpr double kLargestExpArgument = 700;
constexpr double kLeastPowerBase = 1e-18;
constexpr double kLargestPowerBase = 1e18;

// log(2) in two parts, the first so short that its product with an exponent is exact.
constexpr double kLogOf2High = 0x1.62e42feep-1;
constexpr double kLogOf2Low = 0x1.a39ef35793c76p-33;
// Adding this rounds a number to a whole one, which then stands in the lowest bits.
constexpr double kRounder = 0x1.8p52;
constexpr int kFractionBits = 52;
constexpr std::uint64_t kExponentBias = 1023;

// 2^k exp(r) with |r| <= log(2) / 2, where Taylor's series is exact to rounding by r^13.
[[gnu::always_inline]] inline double plain_exp(double a) {
  const double shifted = a * (1 / kLogOf2) + kRounder;
  const double k = shifted - kRounder;
  const double r = (a - k * kLogOf2High) - k * kLogOf2Low;
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double from_2 = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const double from_6 = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const double from_10 =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const double series = 1 + (r + r2 * (from_2 + r4 * (from_6 + r4 * from_10)));
  return from_bits(bits_of(series) + (bits_of(shifted) << kFractionBits));
}

// k log(2) + log(1 + f) with 1 + f within a factor sqrt(2) of 1. For s = f / (2 + f) the second
// term is 2 atanh(s) = f - s (f - 2 s^2 / 3 - 2 s^4 / 5 - ...).
[[gnu::always_inline]] inline double plain_log(double a) {
  const std::uint64_t biased =
      (bits_of(a) + (bits_of(1.0) - bits_of(0.70710678118654752))) >> kFractionBits;
  const double k = from_bits(bits_of(kRounder) + biased) - (kRounder + kExponentBias);
  const double f = from_bits(bits_of(a) - ((biased - kExponentBias) << kFractionBits)) - 1;
  const double s = f / (2 + f);
  const double z = s * s;
  const double z2 = z * z;
  const double z4 = z2 * z2;
  const double from_3 = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const double from_11 = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  const double rest = z * (from_3 + z4 * (from_11 + z4 * (2.0 / 19 + z * (2.0 / 21))));
  return k * kLogOf2High + (f - (s * (f - rest) - k * kLogOf2Low));
}

// The second term puts back what 1 + a rounded away.
[[gnu::always_inline]] inline double plain_log1p(double a) {
  const double whole = 1 + a;
  return std::copysign(plain_log(whole) + (a - (whole - 1)) / whole, a);
}

// Negative unless low <= a <= high, for positive bounds. The bits of such numbers are in order.
inline std::uint64_t outside(double a, double low, double high) {
  return (bits_of(a) - bits_of(low)) | (bits_of(high) - bits_of(a));
}

inline std::uint64_t outside_exp(double a) { return outside(std::abs(a), 0, kLargestExpArgument); }

inline std::uint64_t outside_log(double a) {
  return outside(a, std::numeric_limits<double>::min(), std::numeric_limits<double>::max());
}

inline bool is_flagged(std::uint64_t flags) { return (flags >> 63U) != 0; }

// Sets each result to plain(i), and then has the scalar rule redo those that `unusual` flags.
template <class Rule, class Plain, class Unusual>
void map_mended(const Lanes<double>& lanes, Plain plain, Unusual unusual) {
  const double* const a = lanes.a;
  double* const result = lanes.result;
  const Index length = lanes.length;
  std::uint64_t any = 0;
  run_wide([=, &any] {
    any = union_of(length, [=](Index i) {
      result[i] = plain(i);
      return unusual(a[i]);
    });
  });
  for (Index i = 0; is_flagged(any) && i < length; ++i) {
    if (is_flagged(unusual(a[i]))) result[i] = Rule::value(a[i], *lanes.b);
  }
}

// By squaring, from the exponent's highest bit down.
void map_whole_power(const Lanes<double>& lanes) {
  const double* const a = lanes.a;
  double* const result = lanes.result;
  const Index length = lanes.length;
  const auto exponent = static_cast<unsigned>(std::abs(*lanes.b));
  unsigned bit = 1;
  while (2 * bit <= exponent) bit *= 2;
  const double* so_far = a;
  for (bit /= 2; bit > 0; bit /= 2, so_far = result) {
    run_wide([=] {
      if ((exponent & bit) != 0) {
        fill_with(result, length, [=](Index i) { return so_far[i] * so_far[i] * a[i]; });
      } else {
        fill_with(result, length, [=](Index i) { return so_far[i] * so_far[i]; });
      }
    });
  }
  const auto unusual = [](double base) {
    return outside(std::abs(base), kLeastPowerBase, kLargestPowerBase);
  };
  if (*lanes.b < 0) {
    map_mended<rules::Power>(
        lanes, [=](Index i) { return 1 / so_far[i]; }, unusual);
  } else {
    map_mended<rules::Power>(
        lanes, [=](Index i) { return so_far[i]; }, unusual);
  }
}

}  // namespace

bool is_whole_power(const Lanes<double>& lanes) {
  const double size = std::abs(*lanes.b);
  return lanes.is_long && lanes.a_varies && !lanes.b_varies && size >= 1 &&
         size <= kLargestWholeExponent && size == static_cast<int>(size);
}

bool map_by_vector_math(Op op, const Lanes<double>& lanes) {
  if (!lanes.is_long || !lanes.a_varies) return false;
  const double* const a = lanes.a;
  const auto beyond_exp = [](double value) { return outside_exp(value); };
  switch (op) {
    case Op::Exp:
      map_mended<rules::Exp>(
          lanes, [a](Index i) { return plain_exp(a[i]); }, beyond_exp);
      return true;
    case Op::Logistic:
      map_mended<rules::Logistic>(
          lanes, [a](Index i) { return 1 / (1 + plain_exp(-a[i])); }, beyond_exp);
      return true;
    case Op::Log1pExp:
      map_mended<rules::Log1pExp>(
          lanes, [a](Index i) { return plain_log1p(plain_exp(a[i])); }, beyond_exp);
      return true;
    case Op::Log:
      map_mended<rules::Log>(
          lanes, [a](Index i) { return plain_log(a[i]); },
          [](double value) { return outside_log(value); });
      return true;
    case Op::Log1p:
      map_mended<rules::Log1p>(
          lanes, [a](Index i) { return plain_log1p(a[i]); },
          [](double value) { return outside_log(1 + value); });
      return true;
    case Op::Power:
      if (!is_whole_power(lanes)) return false;
      map_whole_power(lanes);
      return true;
    default:
      return false;
  }
}

}  // namespace optimlab
