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
  Series(double constant = 0) : terms_{constant} {}  // NOLINT(google-explicit-constructor)
  explicit Series(std::vector<double> terms) : terms_(std::move(terms)), constant_(false) {}

  bool is_constant() const { return constant_; }
  Index size() const { return static_cast<Index>(terms_.size()); }
  double operator[](Index k) const { return k < size() ? terms_[k] : 0; }

  // The series whose k-th term is term(k, earlier terms), as far as both a and b are known.
  template <class Term>
  static Series combine(const Series& a, const Series& b, const Term& term) {
    const Index count =
        a.constant_ || b.constant_ ? std::max(a.size(), b.size()) : std::min(a.size(), b.size());
    Series result(std::vector<double>{});
    for (Index k = 0; k < count; ++k) result.terms_.push_back(term(k, result));
    result.constant_ = a.constant_ && b.constant_;
    return result;
  }

  // Integrates r' = da * a' + db * b'. A rule that uses r itself gains one term in each round.
  template <class Rule>
  static Series lift(const Series& a, const Series& b);

  Series& operator+=(const Series& other) {
    return *this =
               combine(*this, other, [&](Index k, const Series&) { return (*this)[k] + other[k]; });
  }

 private:
  Series without_last() const {
    return constant_ ? *this : Series(std::vector<double>(terms_.begin(), terms_.end() - 1));
  }

  Series derivative() const {
    Series result = without_last();
    for (Index k = 0; k < result.size(); ++k)
      result.terms_[k] = static_cast<double>(k + 1) * (*this)[k + 1];
    return result;
  }

  static Series integral(double start, const Series& slope) {
    std::vector<double> terms = {start};
    for (Index k = 0; k < slope.size(); ++k) terms.push_back(slope[k] / static_cast<double>(k + 1));
    return Series(std::move(terms));
  }

  std::vector<double> terms_;
  bool constant_ = true;
};

inline double primal(const Series& a) { return a[0]; }
inline bool is_zero(const Series& a) { return a.is_constant() && a[0] == 0; }

inline Series operator*(const Series& a, const Series& b) {
  return Series::combine(a, b, [&](Index k, const Series&) {
    double sum = 0;
    for (Index i = std::max<Index>(0, k - b.size() + 1); i <= k && i < a.size(); ++i)
      sum += a[i] * b[k - i];
    return sum;
  });
}

inline Series operator/(const Series& a, const Series& b) {
  return Series::combine(a, b, [&](Index k, const Series& quotient) {
    double rest = a[k];
    for (Index i = 1; i <= k && i < b.size(); ++i) rest -= b[i] * quotient[k - i];
    return rest / b[0];
  });
}

inline Series operator-(const Series& a) { return a * -1.0; }
inline Series operator+(Series a, const Series& b) { return a += b; }
inline Series operator-(Series a, const Series& b) { return a += -b; }

template <class Rule>
Series Series::lift(const Series& a, const Series& b) {
  const double value = Rule::value(a[0], b[0]);
  Series r = combine(a, b, [&](Index k, const Series&) { return k == 0 ? value : 0; });
  const Index count = r.size();
  if (count == 1) return r;
  if constexpr (std::is_same_v<Rule, rules::Power> || std::is_same_v<Rule, rules::QuickPower>) {
    // The rule for the exponent would start a new power at every order of every round.
    if (!b.constant_ && a[0] > 0) return rules::call<rules::Exp>(b * rules::call<rules::Log>(a));
  }
  const Series short_a = a.without_last();
  const Series short_b = b.without_last();
  for (r.terms_.resize(1); r.size() < count;) {
    Series slope;
    if (!a.constant_) slope += Rule::da(short_a, short_b, r) * a.derivative();
    if (Rule::kArity == 2 && !b.constant_) slope += Rule::db(short_a, short_b, r) * b.derivative();
    r = integral(value, slope);
  }
  return r;
}

}  // namespace optimlab
