#pragma once

#include <cstdint>
#include <vector>

#include "linear/dense_lp.h"
#include "linear/tableau.h"

namespace optimlab {

// What a column of the table stands for. `source` is a variable, or a row for the last three.
struct ColumnRole {
  enum Kind : std::uint8_t {
    Plain,       // x
    AboveLower,  // x - lower
    BelowUpper,  // upper - x
    PositivePart,
    NegativePart,
    Slack,
    Surplus,
    Artificial
  };
  Kind kind;
  Index source;

  bool is_variable() const { return kind < Slack; }
  bool is_free_part() const { return kind == PositivePart || kind == NegativePart; }
  double direction() const { return kind == BelowUpper || kind == NegativePart ? -1 : 1; }
};

// An LP as equations in non-negative variables with a first basis, and the way back.
// Bounds that a shift cannot express become rows after the user's. Badly scaled data are scaled
// by powers of two, which is exact; a column's variable is then `units` times its scaled one.
class StandardForm {
 public:
  StandardForm(const DenseLp& lp, double cancellation, Limiter& limiter);

  const Matrix& cells() const { return cells_; }
  const std::vector<Index>& basis() const { return basis_; }
  const std::vector<ColumnRole>& roles() const { return roles_; }
  const Vector& units() const { return units_; }
  const Vector& cost() const { return cost_; }
  Index first_artificial() const { return first_artificial_; }

  Vector point(const Tableau& tableau) const;
  Vector ray(const Tableau& tableau, Index entering) const;
  // The multipliers of the user's rows, for the costs that the table was priced with.
  Vector duals(const Tableau& tableau, const Vector& cost) const;
  // For each of the user's rows, the right-hand sides at which the basis stays feasible.
  Matrix rhs_ranges(const Tableau& tableau) const;
  // The first `columns` columns and the right-hand side, in the user's units.
  Matrix unscaled(const Tableau& tableau, Index columns) const;

 private:
  struct Row {
    Index source;  // a row of the LP, or a variable for a bound
    bool is_bound;
    Sense sense;
    double rhs;
    double factor = 1;  // sign and scale
  };

  void add_variable(Index j);
  void lay_out(Limiter& limiter);
  void scale(Index variable_columns, Limiter& limiter);

  const DenseLp& lp_;
  double cancellation_;
  Vector shift_;
  std::vector<Row> rows_;
  std::vector<ColumnRole> roles_;
  Index first_artificial_ = 0;
  Matrix cells_;
  std::vector<Index> basis_;
  Vector units_;
  Vector cost_;
};

}  // namespace optimlab
