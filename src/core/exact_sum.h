#pragma once

#include <cmath>

namespace optimlab {

// Neumaier's sum, in which a small term survives beside two huge ones that cancel. A long double
// is no substitute, since on Apple's processors it is a double.
class ExactSum {
 public:
  void add(double term) {
    const double total = total_ + term;
    lost_ += std::abs(total_) >= std::abs(term) ? (total_ - total) + term : (term - total) + total_;
    total_ = total;
  }
  void add_product(double a, double b) {
    const double product = a * b;
    add(product);
    lost_ += std::fma(a, b, -product);
  }
  double value() const { return std::isfinite(total_) ? total_ + lost_ : total_; }
  // limit - value(), with no rounding in between.
  double room_below(double limit) const { return (limit - total_) - lost_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

}  // namespace optimlab
