#pragma once

#include <cmath>

#include "program/r_arithmetic.h"

// The special functions behind the statistical primitives.
namespace optimlab {

constexpr double kLogOfRootTwoPi = 0.918938533204672741780329736405617640;

double gamma_function(double a);
double log_gamma(double a);

// The derivative of log_gamma() of order `order` + 1.
double polygamma(double a, double order);

inline double normal_cdf(double a) {
  return std::erfc(-a * 0.707106781186547524400844362104849) / 2;
}
double log_normal_cdf(double a);

// Below this, the logarithms of the density and of the tail cancel, and ten terms of Laplace's
// continued fraction give their ratio to rounding error.
constexpr double kFarNormalTail = -20;

template <class T>
[[gnu::noinline]] T far_log_normal_cdf_slope(const T& a) {
  T ratio = -a;
  for (int k = 10; k > 0; --k) ratio = static_cast<double>(k) / ratio - a;
  return ratio;
}

double normal_quantile(double p);

inline double log1p_exp(double a) { return a > 18 ? a + std::exp(-a) : std::log1p(std::exp(a)); }

// The log Poisson density of a at rate b is saddle(a) - deviance(a, b). Split like this, as in
// Loader's saddle-point method, no large terms cancel. The other densities reduce to it.
double saddle(double a);
double deviance(double a, double b);

// Above this, log(a) and digamma(a + 1) cancel, and four terms of Stirling's series give their
// difference to rounding error.
constexpr double kFarSaddle = 100;

template <class T>
[[gnu::noinline]] T far_saddle_slope(const T& a) {
  const T inverse = 1.0 / a;
  const T square = inverse * inverse;
  return square * (1.0 / 12 - square * (1.0 / 120 - square * (1.0 / 252))) - 0.5 * inverse;
}

template <class T>
struct ValueAndDerivative {
  T value;
  T by_shape;
};

// A tail of the gamma distribution over the Poisson density of a at rate x: the lower tail by its
// series for x < a + 1, and else the upper by Legendre's continued fraction. The numbers of terms
// are fixed beforehand, since at a whole shape the value converges long before its derivatives.
template <class T>
[[gnu::noinline]] ValueAndDerivative<T> gamma_ratio(const T& a, const T& x, double plain_a,
                                                    double plain_x) {
  constexpr double kLargestShape = 1e6;
  if (!(plain_a > 0 && plain_a <= kLargestShape && plain_x > 0)) return {T(kNaN), T(kNaN)};
  T slope(0.0);
  if (plain_x < plain_a + 1) {
    T sum(1.0);
    for (int k = static_cast<int>(25 + 9 * std::sqrt(plain_a)); k > 0; --k) {
      const T inverse = 1.0 / (a + static_cast<double>(k));
      slope = x * inverse * (slope - sum * inverse);
      sum = 1.0 + x * inverse * sum;
    }
    return {sum, slope};
  }
  T tail(0.0);
  for (int k = static_cast<int>(15 + 120 / plain_x + 3 * std::sqrt(plain_a)); k > 0; --k) {
    const double count = k;
    const T inverse = 1.0 / (x - a + (2 * count + 1) - tail);
    tail = count * (count - a) * inverse;
    slope = (tail * (1.0 + slope) - count) * inverse;
  }
  const T inverse = 1.0 / (x - a + 1.0 - tail);
  return {a * inverse, (1.0 + a * inverse * (1.0 + slope)) * inverse};
}

}  // namespace optimlab
