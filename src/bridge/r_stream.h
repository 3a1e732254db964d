#pragma once

#include "bridge/r_api.h"
#include "core/random.h"

namespace optimlab {

// R's random stream. Its state lives both in C and in .Random.seed, so draws made here are
// published before any R code runs, and the state is read back before the next draw.
class RStream final : public Random {
 public:
  double uniform(double low, double high) override {
    if (!ahead_of_r_) fetch();
    return R::runif(low, high);
  }

  void hand_to_r() {
    if (ahead_of_r_) PutRNGstate();
    ahead_of_r_ = false;
  }

  // An unusable .Random.seed is an R error, which must not jump over C++ frames.
  void fetch() {
    Rcpp::unwindProtect(
        [](void*) {
          GetRNGstate();
          return R_NilValue;
        },
        nullptr);
    ahead_of_r_ = true;
  }

 private:
  bool ahead_of_r_ = false;
};

}  // namespace optimlab
