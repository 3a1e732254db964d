#include "program/sparse/shapes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "program/nonsmooth.h"

namespace optimlab::sparse {

namespace {

Shape shape_of(const Term& term, const std::vector<Shape>& shapes) {
  if (term.is_constant()) return {};
  Shape shape = shapes[term.node];
  if (term.scale < 0) std::swap(shape.convex, shape.concave);
  return shape;
}

Shape shape_of_node(Op op, const ExpressionGraph::Operands& terms,
                    const std::vector<Shape>& shapes) {
  Shape all;
  for (const Term& term : terms) {
    const Shape shape = shape_of(term, shapes);
    all = {all.convex && shape.convex, all.concave && shape.concave,
           op == Op::Multiply ? all.degree + shape.degree : std::max(all.degree, shape.degree)};
  }
  const bool affine = all.convex && all.concave;
  switch (op) {
    case Op::Sum:
      return all;
    case Op::Multiply: {
      // A parabola in one node, as a square is.
      const double leading =
          affine && terms[0].node == terms[1].node ? terms[0].scale * terms[1].scale : 0;
      return {leading > 0, leading < 0, std::min(all.degree, Shape::kAnyDegree)};
    }
    case Op::Power:
    case Op::QuickPower: {
      const bool even =
          terms[1].is_constant() && terms[1].offset > 0 && std::fmod(terms[1].offset, 2) == 0;
      return {affine && even, false, Shape::kAnyDegree};
    }
    case Op::Maximum:
    case Op::Exp:
    case Op::Expm1:
    case Op::Log1pExp:
      return {all.convex, false, Shape::kAnyDegree};
    case Op::Minimum:
    case Op::Sqrt:
    case Op::Log:
    case Op::Log2:
    case Op::Log10:
    case Op::Log1p:
      return {false, all.concave, Shape::kAnyDegree};
    default:
      return {false, false, Shape::kAnyDegree};
  }
}

bool is_nearly_nonsmooth(const Tape& tape, NodeId id, const std::vector<double>& values,
                         double share) {
  const Op op = tape.graph[id].op;
  const ExpressionGraph::Operands terms = tape.graph.operands(id);
  const auto near = [&](const Term& term, double other) {
    return std::abs(term.value(values) - other) <= share * std::max(1.0, std::abs(other));
  };
  if (tape.graph[id].is_kink()) {
    return std::count_if(terms.begin(), terms.end(),
                         [&](const Term& term) { return near(term, values[id]); }) > 1;
  }
  if (op >= Op::Less && op <= Op::NotEqual) return near(terms[0], terms[1].value(values));
  // Rounding hides a slope wherever it is.
  return op == Op::Sign ? near(terms[0], 0) : decides(op);
}

}  // namespace

std::vector<Shape> shapes_of_outputs(const Tape& tape, Limiter& limiter) {
  std::vector<Shape> shapes(tape.graph.size(), {true, true, 1});
  for (NodeId id = tape.first_operation(); id < tape.graph.size(); ++id) {
    limiter.tick(tape.graph[id].count);
    shapes[id] = shape_of_node(tape.graph[id].op, tape.graph.operands(id), shapes);
  }
  std::vector<Shape> result;
  result.reserve(tape.outputs.size());
  for (const Term& output : tape.outputs) result.push_back(shape_of(output, shapes));
  return result;
}

std::vector<Index> inputs_near_nonsmooth(const Tape& tape, const std::vector<double>& values,
                                         double share, Index most) {
  std::vector<bool> feeds(tape.graph.size());
  for (NodeId id = tape.graph.size() - 1; id >= tape.first_operation(); --id) {
    if (!feeds[id] && !is_nearly_nonsmooth(tape, id, values, share)) continue;
    for (const Term& term : tape.graph.operands(id)) feeds[term.node] = true;
  }
  std::vector<Index> inputs;
  for (Index i = 0; i < tape.inputs() && static_cast<Index>(inputs.size()) < most; ++i) {
    if (feeds[i + 1]) inputs.push_back(i);
  }
  return inputs;
}

}  // namespace optimlab::sparse
