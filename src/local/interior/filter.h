#pragma once

#include <algorithm>
#include <vector>

namespace optimlab::interior {

// How good a point is, by two measures that a step need not both improve.
struct Merit {
  double violation;
  double height;  // f with the barrier
};

// The merits that the run has left behind, and must not come back to.
class Filter {
 public:
  bool admits(const Merit& merit) const {
    return std::none_of(barred_.begin(), barred_.end(), [&](const Merit& barred) {
      return merit.violation >= barred.violation && merit.height >= barred.height;
    });
  }
  void bar(const Merit& merit) { barred_.push_back(merit); }
  void clear() { barred_.clear(); }

 private:
  std::vector<Merit> barred_;
};

}  // namespace optimlab::interior
