#include "program/loop_trace.h"

namespace optimlab {

void SourceList::add(const Source& source) {
  Address index = source.index;
  if (source.is_known()) {
    if (known.empty() || known.back() != source.value ||
        std::signbit(known.back()) != std::signbit(source.value)) {
      known.push_back(source.value);
    }
    index = static_cast<Address>(known.size()) - 1;
  }
  if (!runs.empty() && runs.back().node == source.node) {
    Run& run = runs.back();
    if (run.count == 1) run.step = index - run.first;
    if (index - run.index(run.count - 1) == run.step) {
      ++run.count;
      return;
    }
  }
  runs.push_back({source.node, index, 0, 1});
}

Source LoopTrace::record(NodeId node, Op op, const Source* operands, Address count) {
  TraceNode& target = nodes[node];
  target.op = op;
  const bool sums = op == Op::Sum;
  if (sums) target.width = count;
  for (Address i = 0; i < count; ++i) target.operands[sums ? 0 : i].add(operands[i]);
  recorded += sums ? count + 1 : 1;
  return {node, target.count++, 0};
}

}  // namespace optimlab
