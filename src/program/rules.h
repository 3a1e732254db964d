#pragma once

#include <type_traits>

#include "program/instruction.h"
#include "program/special.h"
#include "program/tolerances.h"

// The primitive table as types, so that each kernel is compiled with its rule inlined.
// A number type T is double, or a class with arithmetic, primal(), is_zero() and lift<Rule>().
namespace optimlab {

inline double primal(double a) { return a; }
inline bool is_zero(double a) { return a == 0; }

namespace rules {

#define UNARY(Name, ...) struct Name;
#define BINARY(Name, ...) struct Name;
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY

template <class Rule, class T>
T call(const T& a, const T& b) {
  if constexpr (std::is_same_v<T, double>) {
    return Rule::value(a, b);
  } else {
    return T::template lift<Rule>(a, b);
  }
}

template <class Rule, class T>
T call(const T& a) {
  return call<Rule>(a, a);
}

// p(1 - p) for the logistic p, in a form that keeps its digits far out in both tails.
template <class T>
T logistic_density(const T& a) {
  const T small = call<Exp>(primal(a) > 0 ? -a : a);
  return small / ((1.0 + small) * (1.0 + small));
}

// A derivative that is a constant stays a double, which spares the other types a product.
#define OPTIMLAB_RULE(Name, arity, result, by_a, by_b)                                           \
  struct Name {                                                                                  \
    static constexpr int kArity = arity;                                                         \
    static double value([[maybe_unused]] double a, [[maybe_unused]] double b) { return result; } \
    template <class T>                                                                           \
    static auto da([[maybe_unused]] const T& a, [[maybe_unused]] const T& b,                     \
                   [[maybe_unused]] const T& r) {                                                \
      return by_a;                                                                               \
    }                                                                                            \
    template <class T>                                                                           \
    static auto db([[maybe_unused]] const T& a, [[maybe_unused]] const T& b,                     \
                   [[maybe_unused]] const T& r) {                                                \
      return by_b;                                                                               \
    }                                                                                            \
  };
#define UNARY(Name, r_name, type, result, by_a) OPTIMLAB_RULE(Name, 1, result, by_a, 0.0)
#define BINARY(Name, r_name, type, result, by_a, by_b) OPTIMLAB_RULE(Name, 2, result, by_a, by_b)
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
#undef OPTIMLAB_RULE

}  // namespace rules
}  // namespace optimlab
