#include "bridge/r_history.h"

#include <algorithm>
#include <utility>

#include "core/pages.h"

namespace optimlab {

namespace {

constexpr Index kMostCells = Index{256} * 1000 * 1000 / static_cast<Index>(sizeof(double));

// `history` is TRUE, FALSE or a number of rows. A thinned history has k_hist as one more column.
Index most_rows(SEXP control, Index width, Index known_rows) {
  SEXP setting = list_element(control, "history");
  if (TYPEOF(setting) != LGLSXP) return static_cast<Index>(Rf_asReal(setting));
  if (Rf_asLogical(setting) == FALSE) return 2;
  return std::max<Index>(2, kMostCells / (known_rows * width <= kMostCells ? width : width + 1));
}

}  // namespace

RHistory::RHistory(Index variables, std::vector<std::string> note_names, SEXP control,
                   Index known_rows)
    : variables_(variables),
      note_names_(std::move(note_names)),
      max_rows_(
          most_rows(control, variables + 1 + static_cast<Index>(note_names_.size()), known_rows)),
      history_(variables, static_cast<Index>(note_names_.size()), max_rows_) {
  if (known_rows > 0 && known_rows <= max_rows_)
    history_.write_into(allocate(known_rows), known_rows);
}

History::Columns RHistory::allocate(Index rows) {
  History::Columns columns;
  Rcpp::List fields;
  const auto add = [&](const std::string& name, Index count) {
    const RObject field =
        Rcpp::unwindProtect([&] { return Rf_allocVector(REALSXP, rows * count); });
    expect_to_fill(REAL(field), rows * count * static_cast<Index>(sizeof(double)));
    for (Index j = 0; j < count; ++j) columns.push_back(REAL(field) + j * rows);
    fields.push_back(field, name);
  };
  add("x_hist", variables_);
  add("f_hist", 1);
  for (const std::string& name : note_names_) add(name, 1);
  fields_ = fields;
  return columns;
}

Rcpp::List RHistory::take(SEXP x_names) {
  history_.close();
  const Index rows = history_.rows();
  if (!history_.fills_given_storage()) {
    const Rcpp::List source = fields_;
    history_.move_to(allocate(rows));
  }
  Rcpp::NumericVector points = fields_[0];
  points.attr("dim") = Rcpp::Dimension(rows, variables_);
  if (x_names != R_NilValue) points.attr("dimnames") = Rcpp::List::create(R_NilValue, x_names);
  // The notes describe a step, and no step led to the start.
  for (Index note = 2; note < fields_.size(); ++note) REAL(fields_[note])[0] = NA_REAL;
  if (history_.thinned()) {
    Rcpp::NumericVector iterations = Rcpp::no_init(rows);
    for (Index row = 0; row < rows; ++row) iterations[row] = history_.iteration(row);
    fields_.push_back(iterations, "k_hist");
  }
  return fields_;
}

}  // namespace optimlab
