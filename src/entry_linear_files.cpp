#include "bridge/linear_results.h"
#include "core/number_text.h"
#include "linear/model/lp_reader.h"
#include "linear/model/mps_reader.h"

using Rcpp::Named;

namespace {

using namespace optimlab::linear;

Rcpp::List cells_to_r(const std::vector<Cell>& cells) {
  Rcpp::IntegerVector rows(size_of(cells));
  Rcpp::IntegerVector columns(size_of(cells));
  Rcpp::NumericVector values(size_of(cells));
  for (int k = 0; k < size_of(cells); ++k) {
    rows[k] = cells[k].row + 1;
    columns[k] = cells[k].column + 1;
    values[k] = cells[k].value;
  }
  return Rcpp::List::create(Named("row") = rows, Named("column") = columns,
                            Named("value") = values);
}

// The parts of the model, or the `line` and `message` of an error.
template <class Read>
SEXP read_model(SEXP bytes, const Read& read) {
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  FileModel file;
  try {
    file = read(std::string_view(reinterpret_cast<const char*>(RAW(bytes)), Rf_xlength(bytes)),
                limiter);
  } catch (const FileError& error) {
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
      Named("quadratic") = cells_to_r(file.quadratic), Named("warnings") = file.warnings);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_read_mps(SEXP bytes, const std::string& format_name, double infinity) {
  const optimlab::Choices<MpsFormat> formats = {
      {"auto", MpsFormat::Either}, {"free", MpsFormat::Free}, {"fixed", MpsFormat::Fixed}};
  const MpsFormat format = formats.named(format_name.c_str());
  return read_model(bytes, [=](std::string_view text, optimlab::Limiter& limiter) {
    return read_mps(text, format, infinity, limiter);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_read_lp(SEXP bytes, double infinity) {
  return read_model(bytes, [=](std::string_view text, optimlab::Limiter& limiter) {
    return read_lp(text, infinity, limiter);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_exact_text(SEXP numbers) {
  Rcpp::CharacterVector result(Rf_xlength(numbers));
  for (optimlab::Index k = 0; k < result.size(); ++k) {
    result[k] = optimlab::exact_text(REAL(numbers)[k]);
    if (k % 100000 == 0) optimlab::check_interrupt();
  }
  return result;
}

// R's own as.numeric() can be wrong in the last bit.
// [[Rcpp::export(rng = false)]]
SEXP cpp_parse_numbers(SEXP texts) {
  Rcpp::NumericVector result(Rf_xlength(texts));
  for (optimlab::Index k = 0; k < result.size(); ++k)
    result[k] = optimlab::parse_number(CHAR(STRING_ELT(texts, k)));
  return result;
}
