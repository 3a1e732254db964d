#pragma once

#include "linear/milp/domain.h"

namespace optimlab::linear {

// When the binary variable has that value, the bound holds.
struct Implication {
  int binary;
  bool value;
  BoundChange bound;
};

// The binary variable decides the value of the column.
struct Equivalence {
  int column;
  int binary;
  double if_off;
  double if_on;
};

struct Probes {
  std::vector<Implication> implications;
  std::vector<Equivalence> equivalences;
};

// Tries each binary variable both ways. A value that fails is ruled out, and what follows from both
// is kept. False if no point is left.
bool probe(const Model& model, Domain& domain, Index work_per_entry, Probes& probes);

// As rows, by which presolve can remove their columns.
void add_equations(const std::vector<Equivalence>& equivalences, Model& model);

}  // namespace optimlab::linear
