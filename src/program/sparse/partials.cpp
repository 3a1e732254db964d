#include "program/sparse/partials.h"

#include "program/jet.h"

namespace optimlab::sparse {

namespace {

template <class Rule>
[[gnu::noinline]] Partials up_to_second(const Application& at) {
  std::array<Jet, 2> in{at.operands[0], at.operands[1]};
  Jet result(at.result);
  if (at.varies[0]) {
    in[0].tangent[0] = 1;
    result.tangent[0] = Rule::da(in[0].value, in[1].value, at.result);
  }
  if (at.varies[1]) {
    in[1].tangent[1] = 1;
    result.tangent[1] = Rule::db(in[0].value, in[1].value, at.result);
  }
  const Jet by_a = at.varies[0] ? Jet(Rule::da(in[0], in[1], result)) : Jet();
  const Jet by_b = at.varies[1] ? Jet(Rule::db(in[0], in[1], result)) : Jet();
  return {{by_a.value, by_b.value}, {by_a.tangent[0], by_a.tangent[1], by_b.tangent[1]}, {}};
}

// A number with its first and second derivatives by two variables, indexed as in Partials.
struct SecondOrder {
  double value = 0;
  std::array<double, 2> first{};
  std::array<double, 3> second{};

  SecondOrder() = default;
  SecondOrder(double number) : value(number) {}  // NOLINT(google-explicit-constructor)

  bool varies() const {
    return first[0] != 0 || first[1] != 0 || second[0] != 0 || second[1] != 0 || second[2] != 0;
  }

  // The chain rule, for an operation on a and b.
  [[gnu::noinline]] static SecondOrder chained(double value, const Partials& by,
                                               const SecondOrder& a, const SecondOrder& b) {
    const std::array<const SecondOrder*, 2> in{&a, &b};
    SecondOrder r(value);
    for (int k = 0; k < 2; ++k) {
      for (int i = 0; i < 2; ++i) r.first[i] += forgiving_product(by.first[k], in[k]->first[i]);
      for (int i = 0; i < 3; ++i) {
        r.second[i] += forgiving_product(by.first[k], in[k]->second[i]);
        for (int l = 0; l < 2; ++l) {
          r.second[i] += forgiving_product(
              by.second[k + l], forgiving_product(in[k]->first[i / 2], in[l]->first[(i + 1) / 2]));
        }
      }
    }
    return r;
  }

  template <class Rule>
  [[gnu::noinline]] static SecondOrder lift(const SecondOrder& a, const SecondOrder& b) {
    const double result = Rule::value(a.value, b.value);
    const Application at{
        Op::Copy, {a.value, b.value}, {a.varies(), Rule::kArity == 2 && b.varies()}, result};
    return chained(result, up_to_second<Rule>(at), a, b);
  }

  friend double primal(const SecondOrder& a) { return a.value; }
  friend bool is_zero(const SecondOrder& a) { return a.value == 0 && !a.varies(); }
  friend SecondOrder operator+(const SecondOrder& a, const SecondOrder& b) {
    return chained(a.value + b.value, {{1, 1}, {}, {}}, a, b);
  }
  friend SecondOrder operator-(const SecondOrder& a, const SecondOrder& b) {
    return chained(a.value - b.value, {{1, -1}, {}, {}}, a, b);
  }
  friend SecondOrder operator*(const SecondOrder& a, const SecondOrder& b) {
    return chained(a.value * b.value, {{b.value, a.value}, {0, 1, 0}, {}}, a, b);
  }
  friend SecondOrder operator/(const SecondOrder& a, const SecondOrder& b) {
    const double r = a.value / b.value;
    const double s = 1 / b.value;
    return chained(r, {{s, -r * s}, {0, -s * s, 2 * r * s * s}, {}}, a, b);
  }
  SecondOrder operator-() const { return 0.0 - *this; }
  SecondOrder& operator+=(const SecondOrder& other) { return *this = *this + other; }
};

// The third derivatives are the second ones of the rules for the first.
template <class Rule>
Partials partials_by(const Application& at, bool wants_third) {
  Partials partials = up_to_second<Rule>(at);
  if (!wants_third) return partials;
  std::array<SecondOrder, 2> in{at.operands[0], at.operands[1]};
  for (int k = 0; k < 2; ++k) in[k].first[k] = at.varies[k] ? 1 : 0;
  const SecondOrder result = SecondOrder::chained(at.result, partials, in[0], in[1]);
  const SecondOrder by_a = at.varies[0] ? SecondOrder(Rule::da(in[0], in[1], result)) : 0.0;
  const SecondOrder by_b = at.varies[1] ? SecondOrder(Rule::db(in[0], in[1], result)) : 0.0;
  partials.third = {by_a.second[0], by_a.second[1], by_a.second[2], by_b.second[2]};
  return partials;
}

constexpr std::array<Partials (*)(const Application&, bool), static_cast<std::size_t>(Op::Map)>
    kDerivativeRules = {
#define UNARY(Name, ...) partials_by<rules::Name>,
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
};

}  // namespace

Partials partials_by_rule(const Application& at, bool wants_third) {
  return kDerivativeRules[static_cast<std::size_t>(at.op)](at, wants_third);
}

}  // namespace optimlab::sparse
