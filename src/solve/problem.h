#pragma once

#include "core/constrained.h"
#include "program/structure/graph_model.h"

namespace optimlab {

// A problem for the local methods, with all that is known about it.
struct Problem {
  Constrained& functions;
  const Point& start;
  Vector start_rows;  // the values of the constraints there
  // Without an `objective` unless every function has compiled, with no call left to R.
  ModelPrograms programs;
  bool has_own_derivatives = false;

  Index variables() const { return start.x.size(); }
  Index rows() const { return start_rows.size(); }
  bool is_compiled() const { return programs.objective != nullptr; }
  bool has_kinks() const {
    const auto kinked = [](const Program* program) { return program != nullptr && program->kinks; };
    return kinked(programs.objective) || kinked(programs.equality) || kinked(programs.inequality);
  }
};

}  // namespace optimlab
