#include "linear/model/model.h"

#include "core/decimals.h"

#include <cmath>
#include <numeric>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

bool is_whole(double value) {
  return std::abs(value - std::round(value)) <= tol::kWholeMultiple * value;
}

// By continued fractions. 0 if there is no small one.
double denominator_of(double value) {
  double previous = 0;
  double denominator = 1;
  for (double rest = value; !is_whole(value * denominator);) {
    rest = 1 / (rest - std::floor(rest));
    const double next = std::floor(rest + tol::kFractionTermSlack) * denominator + previous;
    if (!(next * value < tol::kLargestMultiple && next < tol::kLargestDenominator)) return 0;
    previous = denominator;
    denominator = next;
  }
  return denominator;
}

}  // namespace

SparseMatrix SparseMatrix::transposed(int line_length, Limiter* limiter) const {
  SparseMatrix result;
  result.start.assign(line_length + 2, 0);
  for (const Entry& entry : entries) ++result.start[entry.index + 2];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.entries.resize(entries.size());
  for (int line = 0; line < lines(); ++line) {
    if (limiter != nullptr) limiter->tick((*this)[line].size());
    for (const auto [i, value] : (*this)[line])
      result.entries[result.start[i + 1]++] = {line, value};
  }
  result.start.pop_back();
  return result;
}

void Model::add_variable(double its_cost, double its_lower, double its_upper, bool is_integer) {
  cost.push_back(its_cost);
  lower.push_back(its_lower);
  upper.push_back(its_upper);
  integer.push_back(is_integer);
}

void Model::add_rows(const SparseMatrix& lines, const Numbers& limits) {
  const SparseMatrix added = lines.transposed(columns());
  SparseMatrix joined;
  joined.entries.reserve(by_column.entries.size() + added.entries.size());
  for (int j = 0; j < columns(); ++j) {
    joined.entries.insert(joined.entries.end(), by_column[j].begin(), by_column[j].end());
    for (const auto [i, value] : added[j]) joined.add(rows() + i, value);
    joined.close_line();
  }
  by_column = std::move(joined);
  row_upper.insert(row_upper.end(), limits.begin(), limits.end());
  row_lower.resize(row_upper.size(), -kInfinity);
}

void Model::widen_to_intended() {
  if (!has_integers()) return;
  for (double& limit : row_lower) limit = std::min(limit, intended_decimal(limit));
  for (double& limit : row_upper) limit = std::max(limit, intended_decimal(limit));
}

void Model::keep_rows(const Flags& kept) {
  Indices new_row(rows());
  int count = 0;
  for (int i = 0; i < rows(); ++i) {
    row_lower[count] = row_lower[i];
    row_upper[count] = row_upper[i];
    new_row[i] = count;
    count += kept[i];
  }
  row_lower.resize(count);
  row_upper.resize(count);
  count = 0;
  for (int j = 0, k = 0; j < columns(); ++j) {
    for (; k < by_column.start[j + 1]; ++k) {
      const auto [i, value] = by_column.entries[k];
      if (kept[i]) by_column.entries[count++] = {new_row[i], value};
    }
    by_column.start[j + 1] = count;
  }
  by_column.entries.resize(count);
}

double Model::objective(const Numbers& x) const {
  return std::inner_product(cost.begin(), cost.end(), x.begin(), 0.0) + offset;
}

Numbers Model::activities(const Numbers& x) const {
  Numbers result(rows());
  for (int j = 0; j < columns(); ++j) {
    if (x[j] == 0) continue;
    for (const auto [i, value] : by_column[j]) result[i] += value * x[j];
  }
  return result;
}

double common_divisor(const Numbers& values) {
  double divisor = kInfinity;
  double largest = 0;
  for (const double value : values) {
    if (value != 0) divisor = std::min(divisor, std::abs(value));
    largest = std::max(largest, std::abs(value));
  }
  if (largest == 0) return 0;
  const double smallest = divisor;
  double parts = 1;
  for (const double value : values) {
    parts *= denominator_of(std::abs(value) / divisor);
    divisor = smallest / parts;
    if (parts == 0 || largest > tol::kLargestMultiple * divisor) return 0;
  }
  return divisor;
}

}  // namespace optimlab::linear
