#pragma once

#include <cstdint>
#include <vector>

#include "core/limiter.h"
#include "program/structure/expression_graph.h"

namespace optimlab::fit {

using structure::ExpressionGraph;
using structure::NodeId;
using structure::Term;

// What is known of a node from those below it.
struct Traits {
  bool linear = false;
  bool bare = false;             // made of variables alone, with no number that could be a datum
  bool homogeneous = false;      // algebraic, with coefficients but no constant term
  bool probability = false;      // a sum of probabilities or a multiple of one, as in a mixture
  bool log_probability = false;  // a sum of their logarithms, or the logarithm of such a mixture
  float squares = 0;             // how many it adds up, if it is a multiple of a sum of squares
};

// weight * node, where the node is not a sum unless it is linear.
struct Summand {
  NodeId node;
  double weight;
  Index group;  // the outermost long sum that holds it, from 1 on, or 0 if there is none
};

// A function as one sum, along the branches that it takes at a point.
struct Summands {
  // `of_nodes` has the values at that point. Throws structure::Obstacle.
  Summands(const ExpressionGraph& whole, const std::vector<double>& of_nodes, const Term& root,
           Limiter& limiter);

  Op op(const Summand& summand) const { return graph[summand.node].op; }
  bool is_square(NodeId id) const;
  bool has_penalty() const;

  const ExpressionGraph& graph;
  const std::vector<double>& values;
  std::vector<Traits> traits;   // by node
  std::vector<Summand> all;     // in the order written
  std::vector<Term> long_sums;  // with their weights
  double constant = 0;

 private:
  Traits traits_of(NodeId id) const;
  // The operand that is multiplied by a constant, chosen by a condition or kept within a limit.
  bool passes_on(NodeId id, Term& operand) const;
  bool is_norm(NodeId id) const;
  bool is_prior(NodeId id) const;
  bool is_quadratic_form(NodeId id) const;
};

}  // namespace optimlab::fit
