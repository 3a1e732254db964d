#pragma once

#include <array>
#include <cmath>

#include "program/rules.h"

namespace optimlab {

// A number with its derivatives along several directions. Running a program on jets gives
// columns of the Jacobian, and sweeping back on them gives columns of the Hessian.
struct Jet {
  static constexpr int kLanes = 4;

  // In this order a copy reads the same pairs that vector arithmetic wrote, and does not stall.
  std::array<double, kLanes> tangent{};
  double value = 0;

  Jet() = default;
  Jet(double number) : value(number) {}  // NOLINT(google-explicit-constructor): rules mix the two

  bool is_constant() const {
    bool constant = true;
    for (const double lane : tangent) constant &= lane == 0;
    return constant;
  }

  // Adds factor * other's tangent. A direction that does not move `other` ignores the factor,
  // and a factor of 0 ignores a tangent that has overflowed.
  void add_tangent(double factor, const Jet& other) {
    if (factor == 0) return;
    if (std::isfinite(factor)) {
      for (int k = 0; k < kLanes; ++k) tangent[k] += factor * other.tangent[k];
      return;
    }
    for (int k = 0; k < kLanes; ++k) {
      if (other.tangent[k] != 0) tangent[k] += factor * other.tangent[k];
    }
  }

  template <class Rule>
  static Jet lift(const Jet& a, const Jet& b);

  [[gnu::always_inline]] Jet& operator+=(const Jet& other) {
    value += other.value;
    for (int k = 0; k < kLanes; ++k) tangent[k] += other.tangent[k];
    return *this;
  }
};

inline double primal(const Jet& a) { return a.value; }
inline bool is_zero(const Jet& a) { return a.value == 0 && a.is_constant(); }

inline Jet operator*(const Jet& a, double factor) {
  Jet r(a.value * factor);
  for (int k = 0; k < Jet::kLanes; ++k) r.tangent[k] = a.tangent[k] * factor;
  return r;
}

inline Jet operator*(const Jet& a, const Jet& b) {
  Jet r(a.value * b.value);
  if (r.value != 0 && std::isfinite(r.value)) {
    for (int k = 0; k < Jet::kLanes; ++k)
      r.tangent[k] = b.value * a.tangent[k] + a.value * b.tangent[k];
    return r;
  }
  r.add_tangent(b.value, a);
  r.add_tangent(a.value, b);
  return r;
}

inline Jet operator/(const Jet& a, const Jet& b) {
  Jet r(a.value / b.value);
  // Dividing last avoids 1 / b^2, which underflows where b is an exponential.
  Jet numerator = a;
  numerator.add_tangent(-r.value, b);
  r.add_tangent(1 / b.value, numerator);
  return r;
}

inline Jet operator*(double factor, const Jet& a) { return a * factor; }
inline Jet operator-(const Jet& a) { return a * -1.0; }
inline Jet operator+(Jet a, const Jet& b) { return a += b; }
inline Jet operator-(Jet a, const Jet& b) { return a += -b; }

template <class Rule>
inline Jet Jet::lift(const Jet& a, const Jet& b) {
  if constexpr (std::is_same_v<Rule, rules::Add>) return a + b;
  if constexpr (std::is_same_v<Rule, rules::Subtract>) return a - b;
  if constexpr (std::is_same_v<Rule, rules::Multiply>) return a * b;
  Jet r(Rule::value(a.value, b.value));
  if (!a.is_constant()) r.add_tangent(Rule::da(a.value, b.value, r.value), a);
  if (Rule::kArity == 2 && !b.is_constant()) r.add_tangent(Rule::db(a.value, b.value, r.value), b);
  return r;
}

}  // namespace optimlab
