#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/algebra.h"
#include "program/program.h"

namespace optimlab {

// One operation of a run, or one variable. The value and the adjoint are its first element's.
struct GraphNode {
  struct Input {
    Index node;       // -1 for a constant
    double constant;  // NaN for a constant vector
  };

  std::string operation;  // empty for a variable
  Index length;
  double value;
  double adjoint;
  std::vector<Input> inputs;
};

// The operations that a program without loops performs at x, after one node for each variable.
// Empty if it leaves the point to R.
std::optional<std::vector<GraphNode>> trace_graph(const Program& program, const Vector& x);

}  // namespace optimlab
