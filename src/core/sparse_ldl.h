#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"
#include "core/sparse_structure.h"

namespace optimlab {

// The signs of the pivots. Unless some were replaced, they are the signs of the eigenvalues.
struct Inertia {
  int positive = 0;
  int negative = 0;
  int replaced = 0;
  int first_replaced = -1;  // its row of the matrix
};

// What becomes of a pivot whose sign is not that of its row's regularisation.
enum class WrongSign : std::uint8_t {
  Keep,    // the matrix may be indefinite in any way, and the inertia is to tell
  Replace  // the matrix is quasi-definite, so that only rounding can have caused it
};

// L D L' of a symmetric matrix, with the order of elimination chosen once from its pattern. That
// suits quasi-definite matrices [H A'; A -G], which have such a factor in every order. Columns of
// like pattern are treated together, so that a dense matrix is factorised at dense speed.
class SparseLdl {
 public:
  // Throws a Halt, with the status Stalled, if the factor would not fit in memory.
  SparseLdl(SymmetricPattern pattern, Limiter& limiter);

  // The matrix K has `values` in the places of the pattern, plus `diagonal`. What is factorised is
  // K plus `regularisation` on the diagonal, whose signs are those expected of the pivots. A pivot
  // that is zero but for rounding is replaced by one of the expected sign.
  Inertia factorize(const Vector& values, const Vector& diagonal, const Vector& regularisation,
                    WrongSign wrong_sign);

  // Solves with the regularised matrix, in place.
  void solve(Vector& x);

  // Solves K x = rhs by iterative refinement, until the largest residual is `tolerance` times the
  // largest element of rhs or stops falling. Returns that share, which is NaN after a breakdown.
  double solve_refined(const Vector& rhs, Vector& x, double tolerance, int most_steps);

  // K x, without the regularisation.
  void multiply(const Vector& x, Vector& product) const;

  // These three are for a factor whose pivots are all positive.
  double log_determinant() const { return pivots_.array().log().sum(); }
  // The least pivot, as a share of all that went into it, and its row of the matrix.
  std::pair<double, int> weakest_pivot() const;
  // The selected inverse: its entries in the places of the pattern, by Takahashi's recurrence.
  Vector selected_inverse();

  double operations() const { return structure_.operations; }
  Index factor_size() const { return structure_.storage(); }

 private:
  void eliminate_thin_columns();
  void subtract_descendant(int descendant, int target);
  void factorize_panel(int panel);
  double accept_pivot(int column, double pivot);
  void wait_for_next_target(int panel);
  void solve_lower(double* x);
  void solve_upper(double* x);
  void invert_below(const Panel& panel);
  void invert_within(const Panel& panel);
  void invert_thin_columns();

  Limiter& limiter_;
  SymmetricPattern pattern_;
  FactorStructure structure_;
  Vector values_;
  Vector diagonal_;

  // In the order of elimination.
  Vector factor_;
  Vector inverse_;  // stored like the factor
  Vector pivots_;
  Vector regularisation_;
  Vector subtracted_;  // the size of all that went into each pivot
  WrongSign wrong_sign_ = WrongSign::Keep;
  Inertia inertia_;

  // Each finished panel waits in the list of the next panel that it updates.
  std::vector<int> first_waiting_;
  std::vector<int> next_waiting_;
  std::vector<int> rows_done_;
  std::vector<int> place_in_target_;
  std::vector<int> places_;
  Vector packed_;
  Vector permuted_;
  Vector gathered_;
  Vector residual_;
  Vector trial_;
};

}  // namespace optimlab
