#pragma once

#include "linear/milp/domain.h"

namespace optimlab::linear {

// When the binary variable has that value, the bound holds.
struct Implication {
  int binary;
  bool value;
  BoundChange bound;
};

// Tries each binary variable both ways. A value that fails is ruled out, and what follows from both
// is kept. False if no point is left.
bool probe(const Model& model, Domain& domain, Index most_work,
           std::vector<Implication>& implications);

}  // namespace optimlab::linear
