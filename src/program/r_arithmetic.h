#pragma once

#include <cmath>

#include "core/types.h"

// R's arithmetic where it is not C's. Logicals are 0, 1 and NaN, which stands for NA too.
namespace optimlab {

constexpr double kPi = 3.141592653589793238462643383279502884;
constexpr double kLogOf2 = 0.693147180559945309417232121458176568;
constexpr double kLogOf10 = 2.302585092994045684017991454684364208;

inline bool is_true(double a) { return a < 0 || a > 0; }

inline double compared(double a, double b, bool result) {
  if (std::isnan(a) || std::isnan(b)) return kNaN;
  return result ? 1.0 : 0.0;
}

inline double sign_of(double a) {
  if (a > 0) return 1;
  if (a < 0) return -1;
  return a == 0 ? 0 : a;
}

inline double power(double a, double b) {
  if (b == 2) return a * a;
  if (a == 0 && b != 0 && !std::isnan(b)) return b > 0 ? 0 : kInfinity;
  if (a < 0 && (std::isinf(b) || b != std::floor(b))) return kNaN;
  if (a == -kInfinity && b < 0) return 0;
  return std::pow(a, b);
}

// Within a rounding error of power(), and faster for the exponents that derivatives bring.
inline double quick_power(double a, double b) {
  if (b == 1) return a;
  if (b == 3) return a * a * a;
  return power(a, b);
}

// Beyond these quotients, what `%%` and `%/%` give depends on the version of R and the processor.
inline bool divides_plainly(double a, double b) {
  const double quotient = std::abs(a / b);
  return a == 0 || !(quotient < kEpsilon || quotient > 1 / kEpsilon);
}

inline double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  if (rest == 0) return 0;
  return (rest < 0) == (b < 0) ? rest : rest + b;
}

inline double floor_divide(double a, double b) {
  const double quotient = a / b;
  if (!(std::abs(quotient) < 1 / kEpsilon)) return quotient;
  const double rest = std::fmod(a, b);
  const double whole = std::nearbyint((a - rest) / b);
  return (rest != 0 && (rest < 0) != (b < 0) ? whole - 1 : whole) + 0.0;
}

}  // namespace optimlab
