#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "program/rules.h"

namespace optimlab {

// The first terms of a Taylor series in one variable. A constant has all its terms, so it never
// limits how many a result has.
class Series {
 public:
  Series(double constant = 0);  // NOLINT(google-explicit-constructor)
  explicit Series(std::vector<double> terms) : terms_(std::move(terms)), constant_(false) {}

  bool is_constant() const { return constant_; }
  Index size() const { return static_cast<Index>(terms_.size()); }
  double operator[](Index k) const { return k < size() ? terms_[k] : 0; }

  // The series whose k-th term is term(k, earlier terms), as far as both a and b are known.
  template <class Term>
  static Series combine(const Series& a, const Series& b, const Term& term) {
    const Index count = common_size(a, b);
    Series result(std::vector<double>{});
    for (Index k = 0; k < count; ++k) result.terms_.push_back(term(k, result));
    result.constant_ = a.constant_ && b.constant_;
    return result;
  }

  // Integrates r' = da * a' + db * b'. A rule that uses r itself gains one term in each round.
  template <class Rule>
  static Series lift(const Series& a, const Series& b);

  Series& operator+=(const Series& other);

 private:
  using Slope = Series (*)(const Series& a, const Series& b, const Series& result);

  static Index common_size(const Series& a, const Series& b) {
    return a.constant_ || b.constant_ ? std::max(a.size(), b.size()) : std::min(a.size(), b.size());
  }
  static Series integrate(double value, const Series& a, Slope by_a, const Series& b, Slope by_b);
  Series without_last() const;
  Series derivative() const;

  std::vector<double> terms_;
  bool constant_ = true;
};

inline double primal(const Series& a) { return a[0]; }
inline bool is_zero(const Series& a) { return a.is_constant() && a[0] == 0; }

Series operator*(const Series& a, const Series& b);
Series operator/(const Series& a, const Series& b);
Series operator-(const Series& a);
Series operator+(const Series& a, const Series& b);
Series operator-(const Series& a, const Series& b);

template <class Rule>
Series Series::lift(const Series& a, const Series& b) {
  if constexpr (std::is_same_v<Rule, rules::Power> || std::is_same_v<Rule, rules::QuickPower>) {
    // The rule for the exponent would start a new power at every order of every round.
    if (!b.constant_ && a[0] > 0 && common_size(a, b) > 1)
      return rules::call<rules::Exp>(b * rules::call<rules::Log>(a));
  }
  const Slope by_a = [](const Series& x, const Series& y, const Series& r) -> Series {
    return Rule::da(x, y, r);
  };
  const Slope by_b = [](const Series& x, const Series& y, const Series& r) -> Series {
    return Rule::db(x, y, r);
  };
  return integrate(Rule::value(a[0], b[0]), a, by_a, b, Rule::kArity == 2 ? by_b : nullptr);
}

}  // namespace optimlab
