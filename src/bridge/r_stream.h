#pragma once

#include "bridge/r_api.h"
#include "core/random.h"

namespace optimlab {

// R's random stream. Its state lives both in C and in .Random.seed, so draws made here are
// published before any R code runs, and the state is read back before the next draw.
class RStream final : public Random {
 public:
  double uniform(double low, double high) override {
    if (low == high) return low;
    if (unpublished_draws_ == 0) fetch();
    ++unpublished_draws_;
    return R::runif(low, high);
  }

  void hand_to_r() {
    if (unpublished_draws_ > 0 && !advance_seed_in_place()) PutRNGstate();
    unpublished_draws_ = 0;
  }

 private:
  static void fetch();
  bool advance_seed_in_place() const;

  Index unpublished_draws_ = 0;
};

}  // namespace optimlab
