#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/algebra.h"
#include "program/instruction.h"

// Programs as formulas on single numbers, from which their structure can be read.
namespace optimlab::structure {

using NodeId = std::int32_t;
constexpr NodeId kNoNode = 0;

// scale * node + offset, so that arithmetic with constants needs no node. All zeros are a zero.
struct Term {
  NodeId node = kNoNode;
  double scale = 0;
  double offset = 0;

  static Term constant(double value) { return {kNoNode, 0, value}; }
  static Term of(NodeId node) { return {node, 1, 0}; }
  bool is_constant() const { return node == kNoNode; }
  Term times(double factor) const { return {node, scale * factor, offset * factor}; }
  double value(const std::vector<double>& of_nodes) const {
    return scale * of_nodes[node] + offset;
  }
};

// Its `op` is a primitive, Select (condition, if true, if false), or Sum, Maximum or Minimum of any
// number of operands. Copy marks a variable. A square is a Multiply, and abs(a) is max(a, -a).
struct Node {
  Op op = Op::Copy;
  bool finite = true;  // wherever the variables are
  std::int32_t count = 0;
  Index first = 0;  // the place of its first operand, or a variable's number

  bool is_variable() const { return op == Op::Copy; }
  bool is_kink() const { return op == Op::Maximum || op == Op::Minimum; }
};

// Thrown where a model lacks the structure that is asked for. `reason` continues "it ...".
struct Obstacle {
  std::string reason;
  bool depends_on_point = false;
};

// A node comes after its operands. The first nodes are the user's variables, from 1 on.
class ExpressionGraph {
 public:
  // Valid until the graph grows.
  struct Operands {
    const Term* first;
    const Term* last;

    const Term* begin() const { return first; }
    const Term* end() const { return last; }
    const Term& operator[](Index i) const { return first[i]; }
  };

  // Unless the variables are `finite`, even a product with 0 keeps its node.
  explicit ExpressionGraph(Index inputs, bool finite = true);

  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  Index variables() const { return variables_; }
  Index operand_count() const { return static_cast<Index>(operands_.size()); }
  // Whether a constant was rounded away beside a huge one, which the program may never add to it.
  bool has_lost_constants() const { return has_lost_constants_; }
  const Node& operator[](NodeId id) const { return nodes_[id]; }
  Operands operands(NodeId id) const {
    const Term* first = operands_.data() + (nodes_[id].count > 0 ? nodes_[id].first : 0);
    return {first, first + nodes_[id].count};
  }

  // These fold whatever does not depend on the variables. A unary primitive ignores `b`.
  Term apply(Op op, const Term& a, const Term& b);
  Term select(const Term& condition, const Term& if_true, const Term& if_false);
  // Sum, Product, Maximum or Minimum.
  Term reduce(Op op, const std::vector<Term>& terms);

  // A Call that depends on the variables in an unknown way. It has this value at every point.
  Term opaque(double value);

  // The node forgets its operands, and becomes the next variable.
  void make_variable(NodeId id);

  // The value of every node.
  std::vector<double> values(const Vector& x) const;
  // Adds the values of the nodes that `known` does not have yet.
  void extend_values(const Vector& x, std::vector<double>& known) const;
  // How many times the roots, and the nodes that they need, read each node.
  std::vector<std::int32_t> uses(const std::vector<const std::vector<Term>*>& roots) const;

 private:
  bool is_finite(const Term& term) const;
  bool is_comparison(const Term& term) const;
  Term add_node(Op op, const Term* operands, Index count);
  Term close_node(Op op, Index first);
  Term sum(const Term* terms, Index count);
  Term extreme(Op op, const Term* terms, Index count);
  Term multiply(const Term& a, const Term& b);
  Term scaled(const Term& term, double factor);
  bool as_kink(NodeId comparison, const Term& if_true, const Term& if_false, Term& kink);

  std::vector<Node> nodes_;
  std::vector<Term> operands_;
  Index variables_ = 0;
  bool has_lost_constants_ = false;
};

}  // namespace optimlab::structure
