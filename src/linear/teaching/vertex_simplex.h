#pragma once

#include <functional>

#include "linear/pivot_rule.h"
#include "linear/solve_lp.h"
#include "linear/teaching/inequality_form.h"

namespace optimlab::linear {

// A vertex and the edge taken from it. At an optimum no row leaves; on an endless edge none enters.
struct VertexStep {
  Corner corner;
  int leaving = -1;
  Vector direction;
  Vector rates;   // rows * direction
  Vector ratios;  // NaN where the row is no obstacle
  int entering = -1;
  double length = kInfinity;
};

// Moves along the edge on which the row at that position of the basis stops being tight.
void follow_edge(const InequalityForm& form, int position, VertexStep& step);

// The corner that a step leads to. False if rounding has made its rows dependent.
bool next_corner(const InequalityForm& form, const VertexStep& step, Corner& corner,
                 Limiter& limiter);

struct VertexOptions {
  PivotRule rule = PivotRule::Dantzig;
  Indices basis;  // to start from, or else
  Vector start;   // a vertex, or else the method finds one
  Index most_pivots = std::numeric_limits<Index>::max();
  std::function<void(const VertexStep&)> visit;
};

// Thrown when the method cannot begin.
enum class BadStart : std::uint8_t { Dependent, Infeasible, NotAVertex, NoVertices };

// The simplex method on the inequality form. The result is as that of solve_lp() on as_model().
void vertex_simplex(const InequalityForm& form, const VertexOptions& options, Limiter& limiter,
                    LpResult& result);

}  // namespace optimlab::linear
