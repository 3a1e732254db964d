#pragma once

#include "linear/simplex/vertex.h"

namespace optimlab::linear {

// Moves from an optimal point inside a face to a vertex of that face, by Megiddo's two passes of at
// most one pivot for each variable. What rounding leaves wrong is for the simplex method to mend.
class Crossover {
 public:
  // By variable, the logicals included: a value, and its bound or else Basic.
  Crossover(Vertex& vertex, Numbers values, Basis places, const Numbers& duals);

  void run();

 private:
  Indices independent_inner_variables();
  // Returns how far the basic values then are from those of the point.
  double load(const Indices& basic);
  void push_reduced_cost(int j);
  void push_value(int j);
  // Returns false, with fresh factors, if the pivot cannot be trusted.
  bool exchange(int row, int entering, double step, Place leaving_place);
  void refactor();

  Vertex& v_;
  Numbers values_;
  Basis places_;
  Numbers reduced_;
  Indices row_of_;
};

}  // namespace optimlab::linear
