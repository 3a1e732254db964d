#pragma once

#include <cmath>
#include <functional>

#include "core/limiter.h"
#include "linear/model/model.h"
#include "linear/simplex/factorizer.h"
#include "linear/simplex/pricer.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

enum class LpEnd : std::uint8_t { Optimal, Infeasible, Unbounded, CutOff, PivotLimit, Trouble };

// What changes from pivot to pivot. Copying it saves a solve, to go back to later.
struct VertexState {
  // By variable. The methods perturb and shift these costs and bounds as they need.
  Numbers cost;
  Numbers lower;
  Numbers upper;
  Numbers value;    // 0 for a basic variable
  Numbers reduced;  // kept up only for variables that could enter
  Basis place;

  // By row.
  Indices basic;
  Numbers basic_value;
  Numbers basic_lower;
  Numbers basic_upper;
  Numbers weight;  // the squared length of that row of the inverse

  Factor factor;
  bool factored = false;
  bool reduced_known = false;
  bool costs_changed = false;
  bool bounds_changed = false;
};

// A basic solution of Ax + s = 0, with the operations that the primal and dual methods share.
// Variables are the columns, then the logicals s.
class Vertex : public VertexState {
 public:
  Vertex(Model model, Limiter& its_limiter);
  Vertex(const Vertex&) = delete;
  Vertex& operator=(const Vertex&) = delete;

  const SparseMatrix matrix;
  const int rows;
  const int columns;
  const int variables;
  Numbers true_cost;
  Numbers true_lower;
  Numbers true_upper;
  double primal_tolerance = tol::kPrimal;
  double least_dual_tolerance = tol::kDual;
  double dual_tolerance = tol::kDual;  // never below the rounding error of the present duals
  Index pivots = 0;
  std::function<void()> after_pivot;
  Limiter& limiter;
  Jitter jitter;
  Pricer pricer;
  Factorizer factorizer;
  SparseVector inverse_row;
  SparseVector column;

  // Any list of places will do: a wrong count or a singular basis is mended.
  void load(const Basis& basis);
  void refactor();
  bool is_worn() const { return factor.is_worn(4.0 * matrix.nonzeros() + 20.0 * variables); }

  // Puts a nonbasic variable on the bound that `wanted` names, or on one that it has.
  void settle(int j, Place wanted);
  // To be called when `lower` and `upper` have been rewritten.
  void adopt_bounds();
  void restore_bounds();
  void restore_costs();

  void compute_values();
  void compute_reduced_costs();
  const SparseVector& compute_duals(const Numbers& costs);
  double objective(const Numbers& costs) const;

  // How far a nonbasic variable's reduced cost is on the wrong side of zero.
  double dual_violation(int j) const {
    return place[j] == Place::Zero ? std::abs(reduced[j])
                                   : -static_cast<int>(place[j]) * reduced[j];
  }
  double primal_violation(int row) const {
    return std::max(basic_lower[row] - basic_value[row], basic_value[row] - basic_upper[row]);
  }
  bool is_dual_feasible() const;
  bool is_primal_feasible() const;

  void add_column(int j, double multiple, SparseVector& sum) const;
  void solve_column(int j);
  void solve_row(int row);
  // Leaves in `column` the change of the basic variables that makes Ax + s = 0 hold more exactly.
  const SparseVector& correction(const Numbers& values);

  // Whether the pivot, computed from the row and from the column, can be trusted. If not, the
  // caller must refactor.
  bool pivots_agree(double from_row, double from_column);
  // `column` and `inverse_row` must be those of this pivot.
  void exchange(int row, int entering, double entering_value, Place leaving_place);

 private:
  void note_basic_bounds();

  SparseVector work_;
  Numbers weight_of_variable_;
};

}  // namespace optimlab::linear
