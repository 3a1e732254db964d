#pragma once

#include <vector>

#include "core/limiter.h"
#include "program/program.h"
#include "program/structure/expression_graph.h"

namespace optimlab {

// Optimise the objective subject to equality(x) = 0 and inequality(x) <= 0, within the bounds.
struct ModelPrograms {
  const Program* objective = nullptr;
  const Program* equality = nullptr;
  const Program* inequality = nullptr;
  bool maximize = false;
  Vector lower;  // empty, like `upper`, if there are no bounds
  Vector upper;
};

namespace structure {

// A function's values, and the conditions without which it leaves a point to R.
struct Formulas {
  std::vector<Term> values;
  std::vector<Term> guards;
};

// A condition or an index, and how it came out.
struct Decision {
  Term term;
  double outcome;
};

// The way that programs take at one point.
struct BranchTrace {
  const Vector& x;
  std::vector<double> values;  // of the nodes, as far as they were needed
  std::vector<Decision>& decisions;
  // If set, the graph is only to be read at x. Calls and large products with data become opaque
  // nodes, and this gets the terms that lie in the program's memory at the end.
  std::vector<Term>* memory = nullptr;

  // These throw Obstacle at a NaN.
  double value(const ExpressionGraph& graph, const Term& term);
  double decide(const ExpressionGraph& graph, const Term& term);
};

// Follows the program through all its loops. Throws Obstacle if its branches depend on x, unless
// one is given, which then gets the guards too.
Formulas unroll(const Program& program, ExpressionGraph& graph, Limiter& limiter,
                BranchTrace* trace = nullptr);

// The same problem as its ModelPrograms, on one graph.
struct GraphModel {
  // The functions are left for the caller to unroll.
  explicit GraphModel(const ModelPrograms& programs);

  ExpressionGraph graph;
  Formulas objective;
  Formulas equality;
  Formulas inequality;
  bool maximize;
  std::vector<double> lower;
  std::vector<double> upper;
};

struct RewrittenKinks {
  std::vector<NodeId> nodes;  // of the new variables, in their order
  std::vector<const char*> kinds;
  bool some_remain = false;
};

// Where a smaller value of max(a, b) harms neither the objective nor any constraint, a new
// variable t takes its place, with the further inequalities a <= t and b <= t. Likewise for min().
// A feasible point of the new model is then feasible in the old, and no worse there.
RewrittenKinks rewrite_kinks(GraphModel& model, Limiter& limiter);

}  // namespace structure

}  // namespace optimlab
