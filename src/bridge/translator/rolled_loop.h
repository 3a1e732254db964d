#pragma once

#include <functional>
#include <vector>

#include "bridge/translator/translator.h"

namespace optimlab::translator {

// Loops this short, nested ones counted together, are written out: they then run faster, and
// their counter is a constant.
constexpr Index kMostUnrolled = 256;

// Whether the loop at `key` is to be tried as a loop in the program rather than written out.
bool may_roll(Translator& translator, SEXP key);

// A loop in the program. Each variable that the body assigns gets a home in memory, which the
// end of each pass copies into. If the body cannot be translated that way, the plan for the loop
// changes and the whole translation starts again.
class RolledLoop {
 public:
  // `code` is all that runs in each pass.
  RolledLoop(Translator& translator, Frame& frame, SEXP key, SEXP code);

  // Calls pass() with first, first + step, ..., last. There has to be at least one.
  // pass() returns false if control never reaches its end.
  void run_counted(const Value& first, const Value& last, const Value& step,
                   const std::function<bool(const Value&)>& pass);

  // Calls pass() until it breaks.
  void run(const std::function<bool()>& pass);

  // Within a pass: leaves the loop unless the condition holds.
  void continue_if(const Value& condition);

  // Whether control can reach the code after the loop.
  bool ends() const { return !edges_.breaks.empty(); }

  // If the loop did not depend on x, runs it now and turns the variables, and `extra`, into
  // constants.
  void precompute(Value* extra = nullptr);

 private:
  void start();
  bool translate_pass(const std::function<bool()>& pass);
  void carry();
  void finish();

  Translator& translator_;
  Builder& builder_;
  Frame& frame_;
  SEXP key_;
  BlockId first_block_;
  Address first_address_;
  std::size_t mark_ = 0;
  std::size_t returns_before_;
  BlockId header_ = 0;
  Variables at_entry_;
  Arguments homes_;
  LoopEdges edges_;
};

}  // namespace optimlab::translator
