#include "linear/model/file_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linear/model/implied_bounds.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr std::size_t kMostWarnings = 5;

Numbers implied_upper_bounds(const FileModel& file, const Indices& switched) {
  Model model = file.model;
  for (const int j : switched) model.lower[j] = std::min(model.lower[j], 0.0);
  for (int i = 0; i < size_of(file.senses); ++i) {
    model.row_lower.push_back(file.senses[i] == 'L' ? -kInfinity : file.rhs[i]);
    model.row_upper.push_back(file.senses[i] == 'G' ? kInfinity : file.rhs[i]);
  }
  Limiter unlimited;
  return implied_bounds(model, model.by_column.transposed(model.rows()), kInfinity, unlimited)
      .upper;
}

}  // namespace

int FileModel::add_row(std::string row_name, char sense, double limit, double range) {
  senses += sense;
  row_names.push_back(std::move(row_name));
  rhs.push_back(limit);
  ranges.push_back(range);
  return size_of(senses) - 1;
}

void FileModel::warn(const std::string& message) {
  if (warnings.size() < kMostWarnings && std::count(warnings.begin(), warnings.end(), message) == 0)
    warnings.push_back(message);
}

double FileModel::limit(double value, char sense) const {
  if (sense == 'L' && value >= infinity) return kInfinity;
  if (sense == 'G' && value <= -infinity) return -kInfinity;
  return as_limit(value);
}

void FileModel::make_semicontinuous(const std::vector<Index>& lines) {
  Indices columns;
  for (int j = 0; j < size_of(lines); ++j) {
    if (lines[j] > 0) columns.push_back(j);
  }
  if (columns.empty()) return;
  const Numbers reach = implied_upper_bounds(*this, columns);
  SparseMatrix rows = model.by_column.transposed(size_of(senses));
  for (const int j : columns) {
    const double lower = model.lower[j];
    double upper = model.upper[j];
    const std::string own = column_names[j];
    const bool holds_zero = lower <= 0 && upper >= 0;
    if (holds_zero && (std::isinf(lower) || std::isinf(upper))) continue;
    if (upper == kInfinity && reach[j] < tol::kLargestImpliedLimit)
      upper = std::max(std::ceil(reach[j]), lower);
    if (std::isinf(lower) || std::isinf(upper)) {
      throw FileError{
          lines[j],
          in_quotes(own) + " is semicontinuous, and nothing limits its size; give it a bound"};
    }
    const int on = model.columns();
    model.add_variable(0, 0, 1, true);
    column_names.push_back(own + ".on");
    for (const char sense : {'G', 'L'}) {
      add_row(own + (sense == 'G' ? ".lower" : ".upper"), sense, 0, kInfinity);
      rows.add(j, 1);
      if ((sense == 'G' ? lower : upper) != 0) rows.add(on, sense == 'G' ? -lower : -upper);
      rows.close_line();
    }
    model.lower[j] = std::min(lower, 0.0);
    model.upper[j] = std::max(model.upper[j], 0.0);
  }
  model.by_column = rows.transposed(model.columns());
}

double as_limit(double value) {
  return std::abs(value) >= tol::kFileInfinity ? std::copysign(kInfinity, value) : value;
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  // The cut falls between two characters of UTF-8, whose later bytes start with the bits 10.
  std::size_t length = std::min<std::size_t>(text.size(), 40);
  while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    ++length;
  return "\"" + std::string(text.substr(0, length)) + (length < text.size() ? "...\"" : "\"");
}

}  // namespace optimlab::linear
