#include "linear/simplex/simplex.h"

#include "linear/simplex/crossover.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {
constexpr int kMostTurns = 30;
}

Simplex::Simplex(const Model& model, Scaling scaling, Limiter& limiter)
    : scaling_(std::move(scaling)),
      offset_(model.offset),
      vertex_(scaled(model, scaling_), limiter),
      dual_(vertex_),
      primal_(vertex_) {}

LpEnd Simplex::solve(LpLimits limits, bool primal_first) {
  Vertex& v = vertex_;
  limits.cutoff = (limits.cutoff - offset_) * scaling_.objective;
  if (!v.factored) v.refactor();
  bool values_known = false;
  for (int turn = 0; turn < kMostTurns; ++turn) {
    v.restore_costs();
    v.restore_bounds();
    if (!v.reduced_known) v.compute_reduced_costs();
    bool feasible = false;
    if (turn > 0 || primal_first) {
      if (!values_known) v.compute_values();
      feasible = v.is_primal_feasible();
      if (feasible && v.is_dual_feasible()) return LpEnd::Optimal;
    }
    const LpEnd end = feasible ? primal_.solve(limits.last_pivot) : dual_.solve(limits);
    if (end != LpEnd::Optimal) return end;
    values_known = !v.bounds_changed;
    if (feasible && limits.refactor_at_end) {
      v.refactor();
      v.reduced_known = values_known = false;
    }
    limits.perturb_at_once = false;
  }
  return LpEnd::Trouble;
}

LpEnd Simplex::find_feasible(const LpLimits& limits) {
  Vertex& v = vertex_;
  if (!v.factored) v.refactor();
  v.restore_bounds();
  std::fill(v.cost.begin(), v.cost.end(), 0.0);
  v.costs_changed = true;
  v.compute_reduced_costs();
  return dual_.solve(limits);
}

void Simplex::cross_over(const Numbers& x, Numbers duals, Basis places) {
  Vertex& v = vertex_;
  v.restore_costs();
  v.restore_bounds();
  Numbers values(v.variables);
  for (int j = 0; j < v.columns; ++j) {
    values[j] = x[j] / scaling_.column[j];
    for (const auto [i, entry] : v.matrix[j]) values[v.columns + i] -= entry * values[j];
  }
  for (int i = 0; i < v.rows; ++i) {
    duals[i] *= scaling_.objective / scaling_.row[i];
    Place& place = places[v.columns + i];
    if (place != Place::Basic) place = place == Place::Lower ? Place::Upper : Place::Lower;
  }
  Crossover(v, std::move(values), std::move(places), duals).run();
}

void Simplex::prepare() {
  vertex_.refactor();
  vertex_.compute_values();
}

void Simplex::set_tolerances(double primal, double dual) {
  vertex_.primal_tolerance = primal;
  vertex_.least_dual_tolerance = dual;
  vertex_.reduced_known = false;
}

void Simplex::set_bounds(int column, double lower, double upper) {
  Vertex& v = vertex_;
  v.true_lower[column] = v.lower[column] = lower / scaling_.column[column];
  v.true_upper[column] = v.upper[column] = upper / scaling_.column[column];
  if (v.place[column] == Place::Basic) return;
  if (lower < upper && !v.pricer.is_active(column)) v.reduced_known = false;
  v.settle(column, v.place[column]);
}

void Simplex::set_costs(const Numbers& costs) {
  for (int j = 0; j < vertex_.columns; ++j)
    vertex_.true_cost[j] = costs[j] * scaling_.column[j] * scaling_.objective;
  vertex_.costs_changed = true;
}

void Simplex::set_place(int column, Place place) {
  if (vertex_.place[column] != Place::Basic) vertex_.settle(column, place);
}

void Simplex::restore(const VertexState& state) {
  Vertex& v = vertex_;
  static_cast<VertexState&>(v) = state;
  v.true_lower = v.lower;
  v.true_upper = v.upper;
  for (int j = 0; j < v.variables; ++j) {
    v.pricer.set_active(j, v.place[j] != Place::Basic && v.lower[j] < v.upper[j]);
  }
}

double Simplex::work_of_pivot() const {
  const Vertex& v = vertex_;
  const double row_density = v.inverse_row.count / (v.rows + 1.0);
  const double column_density = v.column.count / (v.rows + 1.0);
  return row_density * (3.0 * v.matrix.nonzeros() + 10.0 * v.variables) +
         (row_density + column_density) * (3.0 * v.factor.nonzeros() + 20.0 * v.rows);
}

double Simplex::objective() const {
  return vertex_.objective(vertex_.true_cost) / scaling_.objective + offset_;
}

double Simplex::proven_bound() { return dual_.proven_bound() / scaling_.objective + offset_; }

void Simplex::get_point(Numbers& x) const {
  const Vertex& v = vertex_;
  x.resize(v.columns);
  for (int j = 0; j < v.columns; ++j) x[j] = v.value[j] * scaling_.column[j];
  for (int i = 0; i < v.rows; ++i) {
    if (v.basic[i] < v.columns) x[v.basic[i]] = v.basic_value[i] * scaling_.column[v.basic[i]];
  }
}

void Simplex::refine() {
  Vertex& v = vertex_;
  Numbers all = v.value;
  for (int i = 0; i < v.rows; ++i) all[v.basic[i]] = v.basic_value[i];
  for (const int i : v.correction(all)) {
    v.basic_value[i] += v.column.value[i];
    if (std::abs(v.basic_value[i]) < tol::kRefinedZero) v.basic_value[i] = 0;
  }
}

Numbers Simplex::duals() {
  const SparseVector& solved = vertex_.compute_duals(vertex_.true_cost);
  Numbers duals(vertex_.rows);
  for (const int i : solved) {
    if (vertex_.place[vertex_.columns + i] == Place::Basic) continue;
    duals[i] = solved.value[i] * scaling_.row[i] / scaling_.objective;
  }
  return duals;
}

double Simplex::reduced_cost(int column) const {
  return vertex_.reduced[column] / (scaling_.column[column] * scaling_.objective);
}

Numbers Simplex::certificate() const {
  Numbers weights = dual_.certificate();
  for (int i = 0; i < vertex_.rows; ++i) weights[i] *= scaling_.row[i];
  return weights;
}

Numbers Simplex::ray() {
  Numbers ray = primal_.ray();
  for (int j = 0; j < vertex_.columns; ++j) ray[j] *= scaling_.column[j];
  return ray;
}

Numbers Simplex::edge_weights() const {
  Numbers weights(vertex_.variables, 1);
  for (int i = 0; i < vertex_.rows; ++i) weights[vertex_.basic[i]] = vertex_.weight[i];
  return weights;
}

void Simplex::set_edge_weights(const Numbers& weights) {
  for (int i = 0; i < vertex_.rows; ++i) vertex_.weight[i] = weights[vertex_.basic[i]];
}

void Simplex::get_inverse_row(int row, Entries& weights) {
  vertex_.solve_row(row);
  const double unit = scaling_.column[vertex_.basic[row]];
  weights.clear();
  for (const int i : vertex_.inverse_row) {
    const double weight = vertex_.inverse_row.value[i];
    if (std::abs(weight) > tol::kLeastRowWeight)
      weights.push_back({i, weight * scaling_.row[i] * unit});
  }
}

}  // namespace optimlab::linear
