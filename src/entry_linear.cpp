#include <numeric>

#include "bridge/convert.h"
#include "bridge/simplex_session.h"
#include "linear/tableau.h"

namespace {

using optimlab::Index;
using optimlab::Tableau;

// A table taken a step at a time is not scaled, so no positive entry is too small to pivot on.
Tableau tableau_of(SEXP cells) {
  return {optimlab::to_matrix(cells), std::vector<Index>(Rf_nrows(cells) - 1), {1e-11, 0}};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_simplex_algorithm(SEXP problem) { return optimlab::run_simplex(problem); }

// The row and column of the next pivot in a table whose last columns are its slacks. 0 is none.
// [[Rcpp::export(rng = false)]]
SEXP cpp_choose_pivot(SEXP cells) {
  const Tableau tableau = tableau_of(cells);
  std::vector<Index> slacks(tableau.rows());
  std::iota(slacks.begin(), slacks.end(), tableau.columns() - tableau.rows());
  const Index column =
      tableau.steepest_column(tableau.columns(), optimlab::Vector::Ones(tableau.columns()));
  const Index row = column == Tableau::kNone ? Tableau::kNone : tableau.leaving_row(column, slacks);
  return Rcpp::IntegerVector::create(row + 1, column + 1);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pivot(SEXP cells, int row, int column) {
  Tableau tableau = tableau_of(cells);
  tableau.pivot(row - 1, column - 1);
  return optimlab::to_r(tableau.cells());
}
