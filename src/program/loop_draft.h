#pragma once

#include <initializer_list>
#include <vector>

#include "program/loop_trace.h"

namespace optimlab {

// Operations of one pass that are held back from the trace, as those in the arms of a branch are
// until the arms have been merged. A `site` is the node of the instruction that gave rise to one.
class Draft {
 public:
  explicit Draft(LoopTrace& trace) : trace_(trace) {}

  Source add(NodeId site, Op op, const Source* operands, Address count);
  Source add(NodeId site, Op op, std::initializer_list<Source> operands) {
    return add(site, op, operands.begin(), static_cast<Address>(operands.size()));
  }

  // What equals `a` where the condition is true, and `b` where it is false.
  Source choose(NodeId site, const Source& condition, const Source& a, const Source& b);

  // What is true unless the condition is NA.
  Source is_decided(NodeId site, Source condition);

  // Moves what the `wanted` need into the trace, makes them refer to it, and drops the rest.
  // Drafts that start from the same `root` share nodes for as long as they agree.
  void commit(NodeId root, std::vector<Source>& wanted);

 private:
  static constexpr NodeId kDraftNode = -1;

  struct Operation {
    NodeId site;
    Op op;
    Address first;  // in operands_
    Address count;
    bool needed;
    Source result;
  };

  struct Successor {
    NodeId site;
    Op op;
    NodeId node;
  };

  // A number as rest + term or rest - term.
  struct Split {
    Source rest;
    Source term;
    Op op;
  };

  Op op_of(const Source& source) const;
  std::vector<Source> addends(const Source& sum) const;
  bool adds_to_any(const Source& sum, const std::vector<Source>& others) const;
  Split split(const Source& sum, const std::vector<Source>& others) const;
  NodeId node_after(NodeId before, const Operation& operation);

  LoopTrace& trace_;
  std::vector<Operation> operations_;
  std::vector<Source> operands_;
  std::vector<std::vector<Successor>> successors_;  // of each node
};

}  // namespace optimlab
