#pragma once

#include <vector>

#include "bridge/translator/value.h"

namespace optimlab::translator {

class Variables {
 public:
  Value find(SEXP symbol) const {
    for (const Argument& entry : entries_) {
      if (entry.name == symbol) return entry.value;
    }
    return nullptr;
  }

  void set(SEXP symbol, Value value) {
    for (Argument& entry : entries_) {
      if (entry.name != symbol) continue;
      entry.value = std::move(value);
      return;
    }
    entries_.push_back({symbol, std::move(value)});
  }

  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

 private:
  Arguments entries_;
};

// One way of arriving where paths meet: the block it ends in, and the state it brings.
struct Edge {
  BlockId block;
  Variables variables;
  Value value;
};

struct LoopEdges {
  std::vector<Edge> breaks;
  std::vector<Edge> nexts;
};

// A call of an inlined function. Other code changes the frame only by `<<-`, and never within a
// branch or a loop of its own.
struct Frame {
  Variables variables;
  Frame* parent = nullptr;  // where the function was defined, if that was within the objective
  Frame* caller = nullptr;  // for a rewrite, where the functions that it is given by name live
  SEXP environment = R_EmptyEnv;
  SEXP formals = R_NilValue;
  Variables omitted;  // the arguments that were not supplied, as they were at first
  SEXP body = R_NilValue;
  BlockId entry_block = 0;
  BlockId calling_block = -1;  // where its own code last made a call
  bool is_rewrite = false;  // one of the translator's own definitions, whose names mean the table's
  int lazy_depth = 0;       // above zero within an argument that R would evaluate lazily
  std::vector<Edge> returns;
  LoopEdges* loop = nullptr;
};

}  // namespace optimlab::translator
