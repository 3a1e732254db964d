#include "program/series.h"

namespace optimlab {

Series::Series(double constant) : terms_{constant} {}

Series& Series::operator+=(const Series& other) {
  return *this =
             combine(*this, other, [&](Index k, const Series&) { return (*this)[k] + other[k]; });
}

Series Series::without_last() const {
  return constant_ ? *this : Series(std::vector<double>(terms_.begin(), terms_.end() - 1));
}

Series Series::derivative() const {
  Series result = without_last();
  for (Index k = 0; k < result.size(); ++k)
    result.terms_[k] = static_cast<double>(k + 1) * (*this)[k + 1];
  return result;
}

Series Series::integrate(double value, const Series& a, Slope by_a, const Series& b, Slope by_b) {
  Series r = combine(a, b, [&](Index k, const Series&) { return k == 0 ? value : 0; });
  const Index count = r.size();
  if (count == 1) return r;
  const Series short_a = a.without_last();
  const Series short_b = b.without_last();
  for (r.terms_.resize(1); r.size() < count;) {
    Series slope;
    if (!a.constant_) slope += by_a(short_a, short_b, r) * a.derivative();
    if (by_b != nullptr && !b.constant_) slope += by_b(short_a, short_b, r) * b.derivative();
    r.terms_ = {value};
    for (Index k = 0; k < slope.size(); ++k)
      r.terms_.push_back(slope[k] / static_cast<double>(k + 1));
  }
  return r;
}

Series operator*(const Series& a, const Series& b) {
  return Series::combine(a, b, [&](Index k, const Series&) {
    double sum = 0;
    for (Index i = std::max<Index>(0, k - b.size() + 1); i <= k && i < a.size(); ++i)
      sum += a[i] * b[k - i];
    return sum;
  });
}

Series operator/(const Series& a, const Series& b) {
  return Series::combine(a, b, [&](Index k, const Series& quotient) {
    double rest = a[k];
    for (Index i = 1; i <= k && i < b.size(); ++i) rest -= b[i] * quotient[k - i];
    return rest / b[0];
  });
}

Series operator-(const Series& a) { return a * -1.0; }
Series operator+(const Series& a, const Series& b) { return Series(a) += b; }
Series operator-(const Series& a, const Series& b) { return a + -b; }

}  // namespace optimlab
