#include "linear/simplex/vertex.h"

#include "core/exact_sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

Vertex::Vertex(Model model, Limiter& its_limiter)
    : matrix(std::move(model.by_column)),
      rows(size_of(model.row_lower)),
      columns(matrix.lines()),
      variables(rows + columns),
      true_cost(std::move(model.cost)),
      true_lower(std::move(model.lower)),
      true_upper(std::move(model.upper)),
      limiter(its_limiter),
      pricer(matrix, rows, limiter),
      factorizer(matrix),
      inverse_row(rows),
      column(rows),
      work_(rows),
      weight_of_variable_(variables, 1) {
  true_cost.resize(variables);
  true_lower.resize(variables);
  true_upper.resize(variables);
  for (int i = 0; i < rows; ++i) {
    true_lower[columns + i] = -model.row_upper[i];
    true_upper[columns + i] = -model.row_lower[i];
  }
  cost = true_cost;
  lower = true_lower;
  upper = true_upper;
  value.resize(variables);
  reduced.resize(variables);
  place.resize(variables);
  basic_value.resize(rows);
  basic_lower.resize(rows);
  basic_upper.resize(rows);
  load(Basis(variables, Place::Zero));
}

void Vertex::load(const Basis& basis) {
  for (int i = 0; i < size_of(basic); ++i) weight_of_variable_[basic[i]] = weight[i];
  basic.clear();
  weight.clear();
  const auto make_basic = [&](int j) {
    weight.push_back(place[j] == Place::Basic ? weight_of_variable_[j] : 1);
    basic.push_back(j);
    place[j] = Place::Basic;
    value[j] = 0;
    pricer.set_active(j, false);
  };
  int missing = rows - static_cast<int>(std::count(basis.begin(), basis.end(), Place::Basic));
  for (int j = 0; j < variables; ++j) {
    const bool wanted = basis[j] == Place::Basic || (j >= columns && missing-- > 0);
    if (wanted && size_of(basic) < rows) {
      make_basic(j);
    } else {
      settle(j, basis[j]);
    }
  }
  note_basic_bounds();
  factored = false;
  reduced_known = false;
}

void Vertex::refactor() {
  for (int i = 0; i < rows; ++i) weight_of_variable_[basic[i]] = weight[i];
  factored = false;
  for (const int j : factorizer.factorize(basic, factor, limiter)) {
    settle(j, Place::Zero);
    reduced_known = false;
  }
  for (int i = 0; i < rows; ++i) {
    const int j = basic[i];
    weight[i] = place[j] == Place::Basic ? weight_of_variable_[j] : 1;
    place[j] = Place::Basic;
    value[j] = 0;
    pricer.set_active(j, false);
  }
  note_basic_bounds();
  factored = true;
}

void Vertex::note_basic_bounds() {
  for (int i = 0; i < rows; ++i) {
    basic_lower[i] = lower[basic[i]];
    basic_upper[i] = upper[basic[i]];
  }
}

void Vertex::settle(int j, Place wanted) {
  const bool keeps = (wanted == Place::Lower && lower[j] > -kInfinity) ||
                     (wanted == Place::Upper && upper[j] < kInfinity);
  if (!keeps) {
    wanted = std::abs(upper[j]) < std::abs(lower[j]) ? Place::Upper
             : lower[j] > -kInfinity                 ? Place::Lower
                                                     : Place::Zero;
  }
  place[j] = wanted;
  value[j] = wanted == Place::Lower ? lower[j] : wanted == Place::Upper ? upper[j] : 0;
  pricer.set_active(j, lower[j] < upper[j]);
}

void Vertex::adopt_bounds() {
  for (int j = 0; j < variables; ++j) {
    if (place[j] != Place::Basic) settle(j, place[j]);
  }
  note_basic_bounds();
  reduced_known = false;
}

void Vertex::restore_bounds() {
  if (!bounds_changed) return note_basic_bounds();
  lower = true_lower;
  upper = true_upper;
  adopt_bounds();
  bounds_changed = false;
}

void Vertex::restore_costs() {
  if (!costs_changed) return;
  cost = true_cost;
  costs_changed = false;
  reduced_known = false;
}

void Vertex::compute_values() {
  Numbers& sum = work_.value;
  for (int i = 0; i < rows; ++i) sum[i] = -value[columns + i];
  for (int j = 0; j < columns; ++j) {
    if (value[j] == 0) continue;
    for (const auto [i, entry] : matrix[j]) sum[i] -= entry * value[j];
  }
  work_.list_above(0);
  factor.solve(work_);
  std::copy_n(sum.begin(), rows, basic_value.begin());
  limiter.tick(variables + factor.nonzeros());
}

const SparseVector& Vertex::compute_duals(const Numbers& costs) {
  for (int i = 0; i < rows; ++i) work_.value[i] = costs[basic[i]];
  work_.list_above(0);
  factor.solve_transposed(work_);
  return work_;
}

void Vertex::compute_reduced_costs() {
  reduced = cost;
  const SparseVector& duals = compute_duals(cost);
  dual_tolerance = least_dual_tolerance;
  for (const int i : duals)
    dual_tolerance = std::max(dual_tolerance, tol::kDualRounding * std::abs(duals.value[i]));
  for (const auto [j, priced] : pricer.multiply(duals)) reduced[j] -= priced;
  reduced_known = true;
  limiter.tick(variables + matrix.nonzeros());
}

double Vertex::objective(const Numbers& costs) const {
  double sum = 0;
  for (int j = 0; j < variables; ++j) sum += costs[j] * value[j];
  for (int i = 0; i < rows; ++i) sum += costs[basic[i]] * basic_value[i];
  return sum;
}

bool Vertex::is_dual_feasible() const {
  for (int j = 0; j < variables; ++j) {
    if (pricer.is_active(j) && dual_violation(j) > dual_tolerance) return false;
  }
  return true;
}

bool Vertex::is_primal_feasible() const {
  for (int i = 0; i < rows; ++i) {
    if (!(primal_violation(i) <= primal_tolerance)) return false;
  }
  return true;
}

void Vertex::add_column(int j, double multiple, SparseVector& sum) const {
  if (j >= columns) return sum.add(j - columns, multiple);
  for (const auto [i, entry] : matrix[j]) sum.add(i, multiple * entry);
}

void Vertex::solve_column(int j) {
  column.clear();
  add_column(j, 1, column);
  factor.solve(column, true);
}

void Vertex::solve_row(int row) {
  inverse_row.clear();
  inverse_row.add(row, 1);
  factor.solve_transposed(inverse_row, true);
}

const SparseVector& Vertex::correction(const Numbers& values) {
  std::vector<ExactSum> sum(rows);
  for (int i = 0; i < rows; ++i) sum[i].add(values[columns + i]);
  for (int j = 0; j < columns; ++j) {
    if (values[j] == 0) continue;
    for (const auto [i, entry] : matrix[j]) sum[i].add_product(values[j], entry);
  }
  // The factors drop tiny numbers, so the error is magnified on its way through them.
  for (int i = 0; i < rows; ++i) column.value[i] = -tol::kMagnifier * sum[i].value();
  column.list_above(0);
  factor.solve(column);
  for (const int i : column) column.value[i] /= tol::kMagnifier;
  return column;
}

bool Vertex::pivots_agree(double from_row, double from_column) {
  const double error = std::abs(from_row - from_column);
  const double size = std::abs(from_column);
  if (error < tol::kPivotMismatch * size) return true;
  if (factor.updates() < 5) factorizer.be_stricter();
  return factor.updates() == 0 && error < tol::kFreshPivotMismatch * size;
}

void Vertex::exchange(int row, int entering, double entering_value, Place leaving_place) {
  settle(basic[row], leaving_place);
  basic[row] = entering;
  place[entering] = Place::Basic;
  value[entering] = 0;
  pricer.set_active(entering, false);
  basic_value[row] = entering_value;
  basic_lower[row] = lower[entering];
  basic_upper[row] = upper[entering];
  factor.update(row, column.value[row]);
  ++pivots;
  if (after_pivot) after_pivot();
}

}  // namespace optimlab::linear
