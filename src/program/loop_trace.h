#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "program/program.h"

// All the passes of a loop, as where each operand of each pass comes from.
namespace optimlab {

// A node stands for the results of one operation in every pass. The first two are not computed.
using NodeId = std::int32_t;
constexpr NodeId kEarlierNode = 0;  // the memory as it was before the loop
constexpr NodeId kKnownNode = 1;    // numbers that do not depend on x

struct Source {
  NodeId node;
  Address index;
  double value;  // of a known number

  static Source known(double number) { return {kKnownNode, 0, number}; }
  bool is_known() const { return node == kKnownNode; }
  bool operator==(const Source& other) const {
    if (node != other.node) return false;
    if (!is_known()) return index == other.index;
    return (value == other.value && std::signbit(value) == std::signbit(other.value)) ||
           (std::isnan(value) && std::isnan(other.value));
  }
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

  // Gives the node one more result.
  Source record(NodeId node, Op op, const Source* operands, Address count);

  std::vector<TraceNode> nodes;
  std::vector<Result> results;
  BlockId exit = 0;
  Index recorded = 0;      // the numbers that the nodes hold
  bool runs_both = false;  // arms of some branch
  double cost = 0;         // of the loop itself, if each arm is taken half the time
};

}  // namespace optimlab
