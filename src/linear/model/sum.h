#pragma once

#include <cmath>

namespace optimlab {

// A sum with the size of its terms, which tells how much of it may be rounding error.
struct SizedSum {
  double value = 0;
  double size = 0;

  void add(double term) {
    value += term;
    size += std::abs(term);
  }
};

// Neumaier's sum, in which a small term survives beside two huge ones that cancel.
class ExactSum {
 public:
  void add(double term) {
    const double total = total_ + term;
    lost_ += std::abs(total_) >= std::abs(term) ? (total_ - total) + term : (term - total) + total_;
    total_ = total;
  }
  double value() const { return std::isfinite(total_) ? total_ + lost_ : total_; }
  // limit - value(), with no rounding in between.
  double room_below(double limit) const { return (limit - total_) - lost_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

}  // namespace optimlab
