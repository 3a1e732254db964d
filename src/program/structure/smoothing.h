#pragma once

#include <optional>

#include "program/structure/graph_model.h"

namespace optimlab {

// A model after structure::rewrite_kinks(). Its inputs are the user's variables and then the
// extras, and its inequalities are the user's and then those that hold the extras. A function that
// is absent has no output.
struct SmoothModel {
  Program objective;
  Program equality;
  Program inequality;
  Vector lower;
  Vector upper;
  Vector start;  // has each extra at the value of its kink
  Index extras = 0;
  bool has_kinks = false;
};

// Empty if no kink can be rewritten, or if the programs cannot be written out.
std::optional<SmoothModel> smooth_kinks(const ModelPrograms& programs, const Vector& x,
                                        Limiter& limiter);

}  // namespace optimlab
