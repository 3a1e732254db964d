#pragma once

#include <vector>

#include "program/structure/graph_model.h"

namespace optimlab::sparse {

using structure::ExpressionGraph;
using structure::NodeId;
using structure::Term;

// Programs as one graph to be evaluated again and again. It follows the branches of one point, and
// holds wherever they go the same way.
struct Tape {
  ExpressionGraph graph;
  std::vector<Term> outputs;  // of all the programs, in their order
  std::vector<structure::Decision> decisions;
  std::size_t decisions_of_first = 0;  // the first program's come first

  NodeId inputs() const { return static_cast<NodeId>(graph.variables()); }
  NodeId first_operation() const { return inputs() + 1; }

  // Gives each node its value. False if a decision goes another way.
  bool evaluate(const Vector& x, std::vector<double>& values, Limiter& limiter) const;
};

// Along the branches taken at x. Throws structure::Obstacle.
Tape record_tape(const std::vector<const Program*>& programs, const Vector& x, Limiter& limiter);

// False for the operations whose result is constant between jumps.
bool has_slope(Op op);

}  // namespace optimlab::sparse
