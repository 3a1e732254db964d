#include "program/structure/smoothing.h"

#include <algorithm>
#include <memory>

#include "program/builder.h"

namespace optimlab {

namespace structure {

namespace {

// Turns formulas back into a program.
class Emitter {
 public:
  Emitter(const ExpressionGraph& graph, Limiter& limiter)
      : graph_(graph),
        limiter_(limiter),
        builder_(graph.variables(), limiter),
        places_(graph.size()) {}

  Program run(const Formulas& formulas) && {
    constexpr Index kWorkPerNode = 200;
    const std::vector<std::int32_t> uses = graph_.uses({&formulas.values, &formulas.guards});
    for (NodeId id = 1; id < graph_.size(); ++id) {
      if (uses[id] == 0) continue;
      limiter_.tick(kWorkPerNode + graph_[id].count);
      places_[id] = emit(id).start;
    }
    builder_.require(side_by_side(formulas.guards));
    const Span output = side_by_side(formulas.values);
    return std::move(builder_).finish(output);
  }

 private:
  Span constants(const std::vector<double>& values) {
    const auto kept = std::make_shared<std::vector<double>>(values);
    return builder_.constant(kept->data(), static_cast<Index>(kept->size()), kept);
  }

  Span side_by_side(const std::vector<Term>& terms) {
    std::vector<Address> places;
    std::vector<double> scales;
    std::vector<double> offsets;
    for (const Term& term : terms) {
      const bool fixed = term.is_constant();
      places.push_back(fixed ? builder_.constant(term.offset).start : places_[term.node]);
      scales.push_back(fixed ? 1 : term.scale);
      offsets.push_back(fixed ? 0 : term.offset);
    }
    const auto all_are = [](const std::vector<double>& values, double wanted) {
      return std::all_of(values.begin(), values.end(), [&](double v) { return v == wanted; });
    };
    Span span = places.size() == 1 ? Span{places.front(), 1} : builder_.gather(places);
    if (!all_are(scales, 1)) span = builder_.map(Op::Multiply, span, constants(scales));
    return all_are(offsets, 0) ? span : builder_.map(Op::Add, span, constants(offsets));
  }

  Span emit(NodeId id) {
    const Node& node = graph_[id];
    if (node.is_variable()) return {static_cast<Address>(node.first), 1};
    const ExpressionGraph::Operands parts = graph_.operands(id);
    if (node.op == Op::Sum || node.is_kink()) {
      return builder_.reduce(node.op, side_by_side({parts.begin(), parts.end()}));
    }
    const Span first = side_by_side({parts[0]});
    const Span last = side_by_side({parts[node.count - 1]});
    if (node.op == Op::Select) return builder_.select(first, side_by_side({parts[1]}), last);
    const bool square = node.op == Op::Multiply && first.start == last.start;
    return builder_.map(square ? Op::Square : node.op, first, last);
  }

  const ExpressionGraph& graph_;
  Limiter& limiter_;
  Builder builder_;
  std::vector<Address> places_;
};

}  // namespace

}  // namespace structure

std::optional<SmoothModel> smooth_kinks(const ModelPrograms& programs, const Vector& x,
                                        Limiter& limiter) try {
  const auto may_kink = [](const Program* p) { return p != nullptr && (p->kinks || p->decides); };
  if (!may_kink(programs.objective) && !may_kink(programs.equality) &&
      !may_kink(programs.inequality)) {
    return std::nullopt;
  }
  structure::GraphModel model(programs);
  const auto formulas = [&](const Program* program) {
    return program == nullptr ? structure::Formulas{} : unroll(*program, model.graph, limiter);
  };
  model.objective = formulas(programs.objective);
  model.equality = formulas(programs.equality);
  model.inequality = formulas(programs.inequality);
  const std::vector<double> values = model.graph.values(x);
  const structure::RewrittenKinks kinks = rewrite_kinks(model, limiter);
  if (kinks.nodes.empty()) return std::nullopt;

  SmoothModel smooth;
  smooth.objective = structure::Emitter(model.graph, limiter).run(model.objective);
  smooth.equality = structure::Emitter(model.graph, limiter).run(model.equality);
  smooth.inequality = structure::Emitter(model.graph, limiter).run(model.inequality);
  const Index size = model.graph.variables();
  smooth.lower = Eigen::Map<const Vector>(model.lower.data(), size);
  smooth.upper = Eigen::Map<const Vector>(model.upper.data(), size);
  smooth.extras = size - x.size();
  smooth.start.resize(size);
  smooth.start.head(x.size()) = x;
  for (Index k = 0; k < smooth.extras; ++k) smooth.start[x.size() + k] = values[kinks.nodes[k]];
  smooth.has_kinks = kinks.some_remain;
  return smooth;
} catch (const structure::Obstacle&) {
  return std::nullopt;
}

}  // namespace optimlab
