#pragma once

#include <array>
#include <cmath>

#include "program/instruction.h"

namespace optimlab::sparse {

// The derivatives of a primitive by its operands. The index of each says how many times the second
// operand is among those that it is taken by.
struct Partials {
  std::array<double, 2> first{};
  std::array<double, 3> second{};
  std::array<double, 4> third{};
};

// A primitive at a point. Derivatives by an operand that does not vary mean nothing.
struct Application {
  Op op;
  std::array<double, 2> operands;
  std::array<bool, 2> varies;
  double result;
};

// From the table of primitives. The third derivatives are left at 0 unless they are wanted.
Partials partials_by_rule(const Application& at, bool wants_third);

// The same, with the commonest operations written out.
[[gnu::always_inline]] inline Partials partials_of(Op op, double a, double b, bool a_varies,
                                                   bool b_varies, double r, bool wants_third) {
  if (op == Op::Multiply) return {{b, a}, {0, 1, 0}, {}};
  if (op == Op::Exp) return {{r}, {r}, {r}};
  if (op == Op::NotNegative) return {{1}, {}, {}};
  // The powers of a divisor within these limits neither overflow nor underflow.
  const auto is_moderate = [](double divisor) { return divisor > 1e-50 && divisor < 1e50; };
  if (op == Op::Divide && is_moderate(b)) {
    const double s = 1 / b;
    return {{s, -r * s}, {0, -s * s, 2 * r * s * s}, {0, 0, 2 * s * s * s, -6 * r * s * s * s}};
  }
  if (op == Op::Log && is_moderate(a)) {
    const double s = 1 / a;
    return {{s}, {-s * s}, {2 * s * s * s}};
  }
  if (op == Op::Deviance && !a_varies && is_moderate(b)) {
    const double s = 1 / b;
    return {{0, (b - a) / b}, {0, 0, a * s * s}, {0, 0, 0, -2 * a * s * s * s}};
  }
  // Nearer to 1, the difference 1 - r has lost its digits.
  if (op == Op::Logistic && r < 0.999) {
    const double density = r * (1 - r);
    return {{density}, {density * (1 - 2 * r)}, {density * (1 - 6 * density)}};
  }
  return partials_by_rule({op, {a, b}, {a_varies, b_varies}, r}, wants_third);
}

// What is not used, as on a branch not taken, passes on no NaN.
inline double forgiving_product(double a, double b) {
  const double product = a * b;
  if (!std::isnan(product)) return product;
  return a == 0 || b == 0 ? 0 : product;
}

}  // namespace optimlab::sparse
