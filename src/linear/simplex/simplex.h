#pragma once

#include "linear/model/activity.h"
#include "linear/model/scaling.h"
#include "linear/simplex/dual.h"
#include "linear/simplex/primal.h"

namespace optimlab::linear {

// How far one cost, or both limits of one row, can move before the basis stops being optimal.
struct Ranging {
  std::vector<Interval> cost;
  std::vector<Interval> rhs;
};

// The bounded revised simplex method on a scaled copy of a model. It keeps its basis from solve to
// solve. Everything goes in and comes out in the model's own units.
class Simplex {
 public:
  Simplex(const Model& model, Scaling scaling, Limiter& limiter);

  // Lets the dual and primal methods take turns until neither has anything to mend. With
  // `primal_first`, a start that is feasible goes to the primal method.
  LpEnd solve(LpLimits limits, bool primal_first = false);

  // Reaches a feasible vertex, with no regard to the costs.
  LpEnd find_feasible(const LpLimits& limits);

  // Finds a basis near an optimal point and its duals. `places` has for each column and each row
  // the limit that holds, or else Basic.
  void cross_over(const Numbers& x, Numbers duals, Basis places);

  // Computes the point of the loaded basis.
  void prepare();

  void set_tolerances(double primal, double dual);
  void set_bounds(int column, double lower, double upper);
  void set_costs(const Numbers& costs);
  // Does nothing to a basic column.
  void set_place(int column, Place place);
  void load(const Basis& basis) { vertex_.load(basis); }
  void on_pivot(std::function<void()> hook) { vertex_.after_pivot = std::move(hook); }

  // A saved state includes the bounds.
  void save(VertexState& state) const { state = vertex_; }
  void restore(const VertexState& state);

  const Basis& basis() const { return vertex_.place; }
  Index pivots() const { return vertex_.pivots; }
  // Of the latest one, in about nanoseconds.
  double work_of_pivot() const;
  double objective() const;
  double proven_bound();
  void get_point(Numbers& x) const;
  Numbers duals();
  // Only for a nonbasic column that is not fixed.
  double reduced_cost(int column) const;
  Numbers certificate() const;
  Numbers ray();
  Ranging ranging();

  // Removes most of the rounding error from the basic values.
  void refine();

  int basic_variable(int row) const { return vertex_.basic[row]; }
  double edge_weight(int row) const { return vertex_.weight[row]; }
  // By variable, to carry the weights over to the same basis with other rows, in the same scaling.
  Numbers edge_weights() const;
  void set_edge_weights(const Numbers& weights);
  // The weights of the rows whose sum is the tableau row of a basic column.
  void get_inverse_row(int row, Entries& weights);

 private:
  Scaling scaling_;
  double offset_;
  Vertex vertex_;
  DualSimplex dual_;
  PrimalSimplex primal_;
};

}  // namespace optimlab::linear
