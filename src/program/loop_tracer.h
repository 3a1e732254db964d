#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "program/loop_trace.h"

namespace optimlab {

// Follows a loop through all its passes without knowing x. Where x decides a branch, it follows
// both arms and selects between what they wrote (if-conversion).
class LoopTracer {
 public:
  explicit LoopTracer(const Program& program);

  // `blocks` are the loop's, after the one that sets it up. `results` is the memory that later code
  // reads. Empty if x decides an index or the number of passes, or the loop fails or is too long.
  std::optional<LoopTrace> trace(const std::vector<BlockId>& blocks,
                                 const std::vector<Span>& results);

 private:
  class Walk;

  const Program& program_;
  // An index is kept relative to its own address, so that zeros mean memory not yet written.
  std::shared_ptr<Source[]> memory_;
  // Of each block's instructions, which one more node follows for its branch.
  std::vector<NodeId> first_nodes_;
  Index recorded_ = 0;
  Index steps_ = 0;
};

}  // namespace optimlab
