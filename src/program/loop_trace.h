#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "program/program.h"

// Follows a loop through all its passes without knowing x. That works if its branches and indices
// do not depend on x, and tells where each operand of each pass comes from.
namespace optimlab {

// A node stands for all the results of one instruction. The first two are not computed.
using NodeId = std::int32_t;
constexpr NodeId kEarlierNode = 0;  // the memory as it was before the loop
constexpr NodeId kKnownNode = 1;    // numbers that do not depend on x

struct Source {
  NodeId node;
  Address index;
  double value;  // of a known number
};

// A sequence of sources, as runs of evenly spaced results. Known numbers index `known`.
struct SourceList {
  struct Run {
    NodeId node;
    Address first;
    Address step;
    Address count;

    Address index(Address i) const { return first + step * i; }
  };

  void add(const Source& source);

  std::vector<Run> runs;
  std::vector<double> known;
};

struct TraceNode {
  Op op = Op::Copy;      // a primitive, Select, Sum or Require
  Address count = 0;     // of results
  Address per_pass = 1;  // the instruction's length
  Address width = 1;     // the terms of each Sum
  std::array<SourceList, 3> operands;
};

struct LoopTrace {
  struct Result {
    Span home;
    SourceList sources;
  };

  std::vector<TraceNode> nodes;
  std::vector<Result> results;
  BlockId exit = 0;
};

class LoopTracer {
 public:
  explicit LoopTracer(const Program& program);

  // `blocks` are the loop's, after the one that sets it up. `results` is the memory that later code
  // reads. Empty if the loop depends on x for its branches, may fail, or is too long.
  std::optional<LoopTrace> trace(const std::vector<BlockId>& blocks,
                                 const std::vector<Span>& results);

 private:
  bool follow(const std::vector<BlockId>& blocks);
  bool step(const Instruction& in, NodeId node);
  bool step_element(const Instruction& in, NodeId node, Address i);
  void step_sum(const Instruction& in, NodeId node);
  Source read(Address address) const;
  void write(Address address, Source source);
  Source record(NodeId node, Op op, std::initializer_list<Source> operands);

  const Program& program_;
  // An index is kept relative to its own address, so that zeros mean memory not yet written.
  std::shared_ptr<Source[]> memory_;
  std::vector<NodeId> first_nodes_;
  LoopTrace trace_;
  Index recorded_ = 0;
  Index steps_ = 0;
};

}  // namespace optimlab
