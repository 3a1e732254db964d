#include "program/graph.h"

#include <algorithm>
#include <array>

#include "program/machine.h"

namespace optimlab {

namespace {

std::string operation_name(const Instruction& instruction) {
  static constexpr std::array<const char*, 20> kArrayNames = {
      "ifelse",  "c",    "sum", "prod", "max",       "min",    "cumsum",
      "cumprod", "%*%",  "[",   "[<-",  "colSums",   "filter", "order",
      "order",   "rank", "lu",  "chol", "backsolve", "R"};
  if (instruction.op <= Op::Map) return primitive(instruction.mapped).name;
  return kArrayNames.at(static_cast<std::size_t>(instruction.op) -
                        static_cast<std::size_t>(Op::Select));
}

std::vector<Instruction> executed(const Program& program, std::vector<BlockId> path) {
  path.insert(path.begin(), 0);
  std::vector<Instruction> code;
  for (const BlockId id : path) {
    for (const Instruction& instruction : program.blocks[id].code) {
      if (instruction.op == Op::Fused) {
        const std::vector<Instruction>& group = program.groups[instruction.c.at];
        code.insert(code.end(), group.begin(), group.end());
      } else if (instruction.op != Op::Require) {
        code.push_back(instruction);
      }
    }
  }
  return code;
}

}  // namespace

std::optional<std::vector<GraphNode>> trace_graph(const Program& program, const Vector& x) {
  Limiter limiter;
  Machine<double> machine(program, limiter);
  std::copy_n(x.data(), x.size(), machine.values());
  if (!machine.run(true)) return std::nullopt;
  const double* values = machine.values();
  const std::vector<Instruction> code = executed(program, machine.path());

  std::vector<GraphNode> nodes;
  std::vector<Index> writer(program.memory, -1);
  for (Index i = 0; i < x.size(); ++i) {
    writer[i] = i;
    nodes.push_back({"", 1, x[i], 0, {}});
  }
  for (const Instruction& instruction : code) {
    const Span written = written_span(program, instruction);
    GraphNode node{operation_name(instruction), written.length, values[written.start], 0, {}};
    const bool unary = instruction.op <= Op::Map && primitive(instruction.mapped).arity == 1;
    for_each_read(program, instruction, [&](const Operand* operand, Span span) {
      if (unary && operand == &instruction.b) return;
      for (Address at = span.start; at < span.start + span.length; ++at) {
        const bool continues = at > span.start || (operand == nullptr && !node.inputs.empty());
        if (continues && node.inputs.back().node == writer[at]) continue;
        node.inputs.push_back({writer[at], span.length == 1 ? values[at] : kNaN});
      }
    });
    std::fill_n(writer.begin() + written.start, written.length, static_cast<Index>(nodes.size()));
    nodes.push_back(std::move(node));
  }

  double* adjoints = machine.adjoints();
  adjoints[program.output.start] = 1;
  for (auto k = static_cast<Index>(code.size()) - 1; k >= 0; --k) {
    nodes[x.size() + k].adjoint = code[k].result.active ? adjoints[code[k].result.at] : 0;
    machine.reverse(code[k]);
  }
  for (Index i = 0; i < x.size(); ++i) nodes[i].adjoint = adjoints[i];
  return nodes;
}

}  // namespace optimlab
