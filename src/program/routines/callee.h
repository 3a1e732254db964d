#pragma once

#include <algorithm>
#include <utility>

#include "program/jet.h"
#include "program/machine_forward.h"

namespace optimlab::routines {

// A subprogram at work, on the numbers that it has captured.
template <class T>
class Callee {
 public:
  Callee(const Program& program, Index arguments, const T* captured, Limiter& limiter)
      : program_(program), arguments_(arguments), limiter_(limiter), machine_(program, limiter) {
    std::copy_n(captured, program.inputs - arguments, machine_.values() + arguments);
  }

  T* arguments() { return machine_.values(); }

  // Null where the point is left to R.
  const T* run(bool record = false) {
    limiter_.tick(program_.work);
    return machine_.run(record) ? machine_.values() + program_.output.start : nullptr;
  }

  // Adds the gradient of weights . result to the slopes.
  bool pull_back(const T* weights) {
    if (run(true) == nullptr) return false;
    std::copy_n(weights, program_.output.length, machine_.adjoints() + program_.output.start);
    machine_.sweep();
    return true;
  }

  // These leave zeros.
  T take_slope(Index argument) { return std::exchange(machine_.adjoints()[argument], T()); }
  void take_captured_slopes(T* slopes) {
    for (Index i = arguments_; i < program_.inputs; ++i) *slopes++ = take_slope(i);
  }

 private:
  const Program& program_;
  Index arguments_;
  Limiter& limiter_;
  Machine<T> machine_;
};

// Numbers without their tangents.
template <class To, class From>
std::vector<To> values_of(const From* numbers, Index count) {
  std::vector<To> values(count);
  std::transform(numbers, numbers + count, values.begin(),
                 [](const From& number) { return To(primal(number)); });
  return values;
}

}  // namespace optimlab::routines
