#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "core/constrained.h"
#include "program/structure/graph_model.h"

namespace optimlab {

// A problem, with all that is known about it.
struct Problem {
  Constrained& functions;
  const Point& start;
  Vector start_rows;  // the values of the constraints there
  // Without an `objective` unless every function has compiled, with no call left to R.
  ModelPrograms programs;
  bool has_own_derivatives = false;
  std::vector<std::uint8_t> integer = {};  // empty if no variable has to be whole

  // The rest is for the solvers of linear and quadratic models, which run in one go.
  bool may_be_read = false;                             // as such a model
  Index most_work = std::numeric_limits<Index>::max();  // in pivots, steps or nodes
  bool shows_pivots = false;
  std::function<void(const Point&)> show = nullptr;  // takes an iterate, and may throw Halt

  Index variables() const { return start.x.size(); }
  Index rows() const { return start_rows.size(); }
  bool is_compiled() const { return programs.objective != nullptr; }
  bool has_kinks() const {
    const auto kinked = [](const Program* program) { return program != nullptr && program->kinks; };
    return kinked(programs.objective) || kinked(programs.equality) || kinked(programs.inequality);
  }
};

}  // namespace optimlab
