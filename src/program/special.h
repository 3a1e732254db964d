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

inline double log1p_exp(double a) { return a > 18 ? a + std::exp(-a) : std::log1p(std::exp(a)); }

// The log Poisson density of a at rate b is saddle(a) - deviance(a, b). Split like this, as in
// Loader's saddle-point method, no large terms cancel. The other densities reduce to it.
double saddle(double a);
double deviance(double a, double b);

}  // namespace optimlab
