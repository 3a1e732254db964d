#pragma once

#include "linear/solve_milp.h"

namespace optimlab::linear {

enum class NodeOrder : std::uint8_t { Depth, Breadth, BestBound };

enum class NodeFate : std::uint8_t { Open, Branched, Infeasible, Integral, Dominated, Unbounded };

struct TreeNode {
  int parent = -1;
  int depth = 0;
  // The bound that sets it apart from its parent.
  int column = -1;
  bool is_upper = false;
  double limit = 0;

  int visit = -1;  // its place in the order of solving
  NodeFate fate = NodeFate::Open;
  double bound = kNaN;
  double incumbent = kNaN;  // after the visit
  Numbers x;
};

// Plain branch and bound: each node solves its relaxation and splits on the first fractional
// variable, with no cuts and no heuristics. Nodes are numbered as they are made.
void branch_and_bound(const Model& model, NodeOrder order, bool up_first,
                      const MilpOptions& options, Limiter& limiter, MilpResult& result,
                      std::vector<TreeNode>& tree);

}  // namespace optimlab::linear
