#include <array>
#include <cstdio>
#include <cstdlib>

#include "bridge/linear_run.h"
#include "linear/model/mps_reader.h"

using Rcpp::Named;

// The parts of the model, or the `line` and `message` of an error.
// [[Rcpp::export(rng = false)]]
SEXP cpp_read_mps(SEXP bytes, int format) {
  using namespace optimlab::linear;
  optimlab::Watch watch(optimlab::kInfinity, [](double) { optimlab::check_interrupt(); });
  MpsModel file;
  try {
    const std::string_view text(reinterpret_cast<const char*>(RAW(bytes)), Rf_xlength(bytes));
    file = read_mps(text, static_cast<MpsFormat>(format), watch);
  } catch (const MpsError& error) {
    return Rcpp::List::create(Named("line") = static_cast<double>(error.line),
                              Named("message") = error.message);
  }
  const Model& model = file.model;
  Rcpp::IntegerVector rows(model.by_column.nonzeros());
  Rcpp::NumericVector values(model.by_column.nonzeros());
  for (int k = 0; k < model.by_column.nonzeros(); ++k) {
    rows[k] = model.by_column.entries[k].index + 1;
    values[k] = model.by_column.entries[k].value;
  }
  return Rcpp::List::create(
      Named("name") = file.name, Named("maximize") = file.maximize,
      Named("constant") = model.offset, Named("cost") = model.cost, Named("lower") = model.lower,
      Named("upper") = model.upper,
      Named("integer") = Rcpp::LogicalVector(model.integer.begin(), model.integer.end()),
      Named("senses") = file.senses, Named("rhs") = file.rhs, Named("ranges") = file.ranges,
      Named("row") = rows, Named("value") = values, Named("start") = model.by_column.start,
      Named("row_names") = file.row_names, Named("column_names") = file.column_names,
      Named("warnings") = file.warnings);
}

// The shortest of 15, 16 and 17 digits that the reader turns back into the same number.
// [[Rcpp::export(rng = false)]]
SEXP cpp_exact_text(SEXP numbers) {
  Rcpp::CharacterVector result(Rf_xlength(numbers));
  std::array<char, 32> text{};
  for (optimlab::Index k = 0; k < result.size(); ++k) {
    const double number = REAL(numbers)[k];
    for (int digits = 15; digits <= 17; ++digits) {
      std::snprintf(text.data(), text.size(), "%.*g", digits, number);
      if (std::strtod(text.data(), nullptr) == number) break;
    }
    result[k] = text.data();
    if (k % 100000 == 0) optimlab::check_interrupt();
  }
  return result;
}
