#pragma once

#include <memory>
#include <vector>

#include "program/program.h"

namespace optimlab {

// A short, smooth program and its gradient as two straight runs of steps on single numbers, with
// threaded dispatch. All that the machine decides in each run and sweep is decided once, here. The
// numbers are the machine's, and whatever is not finite is left to it.
class StraightRun {
 public:
  struct Step;
  // `last` is the result of the step before, which so need not be read back from memory.
  using Handler = void (*)(const Step* step, double* memory, double last);
  struct Step {
    Handler handler;
    Address result;
    Address a;
    Address b;
    Address c;
    Address d;
  };

  // Null unless the program has one value, and no branch, kink or long vector. For a method that
  // wants a gradient with each value, `eager` has a function's derivative computed beside it, as
  // the library does for a sine and a cosine at little more than the cost of one.
  static std::unique_ptr<StraightRun> of(const Program& program, bool eager);

  double value(const double* x) {
    for (Address i = 0; i < inputs_; ++i) memory_[i] = x[i];
    run(forward_);
    return memory_[output_];
  }

  // False unless the last value was at x, and it and the gradient are finite.
  bool gradient(const double* x, double* result);

  // As Function::descend().
  Index descend(const double* x, double rate, Index most, double* rows);

 private:
  class Writer;
  // Each piece ends with a step that returns, which bounds the stack where a compiler keeps the
  // frames of tail calls.
  using Code = std::vector<std::vector<Step>>;

  void run(const Code& code) {
    for (const std::vector<Step>& piece : code) piece[0].handler(piece.data(), memory_.data(), 0);
  }

  Address inputs_ = 0;
  Address output_ = 0;
  std::vector<double> memory_;
  Code forward_;
  Code reverse_;
  std::vector<Address> partials_;  // where the reverse code leaves the gradient
};

}  // namespace optimlab
