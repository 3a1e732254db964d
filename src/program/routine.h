#pragma once

#include <memory>
#include <vector>

#include "program/instruction.h"

namespace optimlab {

// A pure function that the host evaluates for a program. Only the host's own thread may call it.
class Routine {
 public:
  virtual ~Routine() = default;

  // The arguments lie one after another. False where there is no plain result of the usual shape.
  virtual bool evaluate(const double* arguments, double* result) = 0;
};

struct RoutineArgument {
  Span span;
  bool is_matrix = false;
  bool active = false;
};

struct RoutineCall {
  std::shared_ptr<Routine> routine;
  std::vector<RoutineArgument> arguments;
  bool elementwise = false;  // element i of the result depends on element i of each argument alone
  bool is_whole = false;     // the result is logical or integer, and so has no slope
};

bool run_routine(const RoutineCall& call, const double* memory, double* result);

// Whether differences of this routine alone are sound, and cheaper than those of a whole program.
bool suits_local_differences(const RoutineCall& call, Address variables);

// The reverse step, by differences of the routine. Where they do not settle, it pushes NaN.
void reverse_routine(const RoutineCall& call, Span result, const double* memory, double* adjoints);

}  // namespace optimlab
