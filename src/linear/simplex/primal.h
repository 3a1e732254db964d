#pragma once

#include "linear/simplex/vertex.h"

namespace optimlab::linear {

// The primal simplex method from a feasible basis, with Devex pricing (steepest edge within a
// reference framework) and Harris's ratio test. It may leave bounds shifted.
class PrimalSimplex {
 public:
  explicit PrimalSimplex(Vertex& vertex) : v_(vertex) {}

  LpEnd solve(Index last_pivot);

  // After Unbounded: the direction, by column.
  Numbers ray();

 private:
  void rebuild();
  void reset_weights();
  void widen_bounds(int row, double margin);
  int choose_column() const;
  bool follow_edge();
  int choose_row() const;
  double room(int row) const;
  void move(double length);
  bool pivot(int row);

  Vertex& v_;
  Numbers weight_;
  Flags in_framework_;
  int entering_ = -1;
  double direction_ = 0;
  int idle_steps_ = 0;
};

}  // namespace optimlab::linear
