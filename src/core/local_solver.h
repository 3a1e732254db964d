#pragma once

#include <cstdint>
#include <functional>

#include "core/algebra.h"

namespace optimlab {

// A descent that a global search can start many times, step by step, and give up at will. It proves
// nothing about where it ends.
class LocalSolver {
 public:
  // The objective, through which the search sees every point of a descent without constraints.
  using Value = std::function<double(const Vector&)>;

  enum class Care : std::uint8_t { Quick, Thorough };

  virtual ~LocalSolver() = default;

  // `reach` is the length of the first step, as a share of the box.
  virtual void begin(const Point& from, double reach, Care care) = 0;

  // False, with `point` as it was, once no step helps.
  virtual bool advance(Point& point) = 0;

  // Whether f is flat where the descent stands, along the directions that bounds and constraints
  // leave open. It is not where a descent has jammed, nor at a kink.
  virtual bool is_stationary() = 0;

  // What a step costs besides its evaluations of f, in such evaluations.
  virtual double overhead() const = 0;
};

}  // namespace optimlab
