#include "solve/stated_model.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <utility>

#include "linear/tolerances.h"

namespace optimlab {

namespace {

using linear::Numbers;

bool is_plain(double number) { return std::abs(number) < tol::kFileInfinity; }

bool all_plain(const Numbers& numbers) {
  return std::all_of(numbers.begin(), numbers.end(), is_plain);
}

linear::SparseMatrix lines_of(structure::SparseRows rows, Index count, double factor) {
  linear::SparseMatrix matrix;
  matrix.entries.reserve(rows.values.size());
  for (Index j = 0; j < count; ++j) {
    for (Index k = 0; j < rows.rows() && k < rows.length(j); ++k) {
      const Index at = rows.starts[j] + k;
      if (rows.values[at] != 0) matrix.add(rows.columns[at], factor * rows.values[at]);
    }
    matrix.close_line();
  }
  return matrix;
}

}  // namespace

std::optional<StatedModel> StatedModel::of(const Problem& problem, structure::NamedSums named) try {
  const Objective& objective = problem.functions.objective();
  std::vector<int> order(problem.rows());
  std::iota(order.begin(), order.end(), 1);
  structure::MatrixModel read = read_matrices(problem.programs, order, named, objective.limiter());
  if (!all_plain(read.cost) || !is_plain(read.constant) || !all_plain(read.columns.values) ||
      !all_plain(read.quadratic.values)) {
    return std::nullopt;
  }
  const auto rows = static_cast<int>(read.rhs.size());
  const auto columns = static_cast<Index>(read.cost.size());
  const auto sums = std::count(read.extras.begin(), read.extras.end(), std::string_view("sum"));
  StatedModel stated;
  stated.is_faithful = !read.has_lost_constants;
  stated.first_piece = static_cast<int>(problem.rows());
  stated.pieces = rows - stated.first_piece - static_cast<int>(sums);
  linear::Model& model = stated.model.linear;
  model.row_lower = model.row_upper = std::move(read.rhs);
  for (int i = 0; i < rows; ++i) {
    const bool is_equality = i < problem.functions.equalities() || i >= rows - sums;
    if (!is_equality) model.row_lower[i] = -kInfinity;
    if (is_plain(model.row_upper[i])) continue;
    if (is_equality || !(model.row_upper[i] > 0)) return std::nullopt;
    model.row_upper[i] = kInfinity;
  }
  for (Index j = 0; j < columns; ++j) {
    model.add_variable(objective.sign() * read.cost[j],
                       read.lower[j] > -tol::kFileInfinity ? read.lower[j] : -kInfinity,
                       read.upper[j] < tol::kFileInfinity ? read.upper[j] : kInfinity,
                       j < static_cast<Index>(problem.integer.size()) && problem.integer[j] != 0);
  }
  model.offset = objective.sign() * read.constant;
  model.by_column = lines_of(std::move(read.columns), columns, 1);
  stated.model.triangle = lines_of(std::move(read.quadratic), columns, objective.sign());
  model.widen_to_intended();
  return stated;
} catch (const structure::Nonlinearity&) {
  return std::nullopt;
}

Numbers StatedModel::on_kinks(Numbers x) const {
  const linear::Model& rows = model.linear;
  struct Piece {
    int entries = 0;
    int column = 0;  // the first, which is not the kink's own
    double place = 0;
  };
  std::vector<Piece> found(pieces);
  for (int j = 0; pieces > 0 && j < rows.columns(); ++j) {
    for (const auto [i, value] : rows.by_column[j]) {
      const int k = i - first_piece;
      if (k >= 0 && k < pieces && found[k].entries++ == 0)
        found[k] = {1, j, rows.row_upper[i] / value + 0.0};
    }
  }
  double largest = 0;
  for (const Piece& piece : found) {
    if (piece.entries == 2) largest = std::max(largest, std::abs(x[piece.column]));
  }
  for (const auto [entries, j, place] : found) {
    if (entries == 2 && std::abs(x[j] - place) <= tol::kSumRounding * largest) x[j] = place;
  }
  return x;
}

double StatedModel::terms(const Numbers& x) const {
  double total = std::abs(model.linear.offset);
  for (int j = 0; j < model.linear.columns(); ++j) {
    total += std::abs(model.linear.cost[j] * x[j]);
    for (const auto [i, value] : model.triangle[j]) total += std::abs(value * x[i] * x[j]);
  }
  return total;
}

}  // namespace optimlab
