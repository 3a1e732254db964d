#pragma once

#include "linear/interior/path_follower.h"

namespace optimlab::linear {

// Interior iterates only approach the limits. This holds the variables and rows on the limits at
// which they seem to end, and solves for the rest, which is exact if the guess is right.
class Polisher {
 public:
  Polisher(const QuadraticModel& model, NewtonSystem& system, PrimalDual point,
           std::vector<Place> places);

  // Returns false after a breakdown.
  bool solve();
  // Holds what has passed a limit, and releases what pulls away from one. False if there is none.
  bool revise_guess();

  const PrimalDual& point() const { return point_; }

 private:
  Numbers reduced_costs() const;

  const QuadraticModel& model_;
  NewtonSystem& system_;
  std::vector<Place> places_;
  PrimalDual point_;
};

}  // namespace optimlab::linear
