#include "linear/interior/quadratic_model.h"

#include "core/sparse_ldl.h"

namespace optimlab::linear {

QuadraticModel QuadraticModel::of(Model linear) {
  QuadraticModel model{std::move(linear), {}};
  model.triangle.start.resize(model.linear.columns() + 1);
  return model;
}

Numbers QuadraticModel::diagonal() const {
  Numbers result(linear.columns());
  for (int j = 0; j < linear.columns(); ++j) {
    const Line column = triangle[j];
    if (column.size() > 0 && column.first->index == j) result[j] = column.first->value;
  }
  return result;
}

void QuadraticModel::add_gradient(const Numbers& x, Numbers& sum) const {
  if (is_linear()) return;
  for (int j = 0; j < linear.columns(); ++j) {
    const double own = x[j];
    double total = 0;
    for (const auto [i, value] : triangle[j]) {
      total += value * x[i];
      if (i != j) sum[i] += value * own;
    }
    sum[j] += total;
  }
}

std::vector<SizedSum> QuadraticModel::sized_gradient(const Numbers& x) const {
  std::vector<SizedSum> slopes(linear.columns());
  for (int j = 0; j < linear.columns(); ++j) {
    SizedSum own = slopes[j];
    for (const auto [i, value] : triangle[j]) {
      own.add(value * x[i]);
      slopes[i].add(value * x[j]);
    }
    slopes[j] = own;
  }
  return slopes;
}

double QuadraticModel::objective(const Numbers& x) const {
  if (is_linear()) return linear.objective(x);
  Numbers slopes(x.size());
  add_gradient(x, slopes);
  double curved = 0;
  for (int j = 0; j < linear.columns(); ++j) curved += x[j] * slopes[j];
  return linear.objective(x) + curved / 2;
}

Numbers QuadraticModel::reduced_costs(const Numbers& x, const Numbers& duals) const {
  std::vector<SizedSum> sums = sized_gradient(x);
  Numbers reduced(x.size());
  for (int j = 0; j < linear.columns(); ++j) {
    sums[j].add(linear.cost[j]);
    for (const auto [i, value] : linear.by_column[j]) sums[j].add(-value * duals[i]);
    if (std::abs(sums[j].value) > tol::kReportedZero * sums[j].size) reduced[j] = sums[j].value;
  }
  return reduced;
}

QuadraticModel scaled(QuadraticModel model, const Scaling& scaling) {
  model.linear = scaled(std::move(model.linear), scaling);
  SparseMatrix& triangle = model.triangle;
  for (int j = 0; j < triangle.lines(); ++j) {
    for (int k = triangle.start[j]; k < triangle.start[j + 1]; ++k) {
      Entry& entry = triangle.entries[k];
      entry.value *= scaling.objective * scaling.column[j] * scaling.column[entry.index];
    }
  }
  return model;
}

// With 1 on its diagonal, Q has no units, and must have a Cholesky factor after a slight shift.
Convexity convexity_of(const QuadraticModel& model, Limiter& limiter) {
  const int n = model.linear.columns();
  Numbers roots = model.diagonal();
  for (int j = 0; j < n; ++j) {
    if (roots[j] < 0 && !model.is_fixed(j)) return {j, {}};
    roots[j] = std::sqrt(std::abs(roots[j]));
  }
  SymmetricPattern pattern;
  pattern.size = n;
  Numbers values;
  Vector row_sizes = Vector::Ones(n);
  for (int j = 0; j < n; ++j) {
    limiter.tick(model.triangle[j].size());
    for (const auto [i, value] : model.triangle[j]) {
      if (i == j || model.is_fixed(i) || model.is_fixed(j)) continue;
      if (roots[i] == 0 || roots[j] == 0) return {roots[j] == 0 ? j : i, {}};
      pattern.add(i, j);
      values.push_back(value / roots[i] / roots[j]);
      if (std::abs(values.back()) > 2) return {i, {}};
      row_sizes[i] += std::abs(values.back());
      row_sizes[j] += std::abs(values.back());
    }
  }
  // Then each diagonal entry outweighs the rest of its row.
  if (row_sizes.maxCoeff() <= 2) return {};
  SparseLdl factor(std::move(pattern), limiter);
  Convexity found;
  for (double shift = tol::kSumRounding; shift < 2 * tol::kNegativeCurvature; shift *= 100) {
    const int variable = factor
                             .factorize(Eigen::Map<const Vector>(values.data(), size_of(values)),
                                        Vector::Ones(n), shift * row_sizes, WrongSign::Replace)
                             .first_replaced;
    for (int j = 0; variable < 0 && found.variable >= 0 && j < n; ++j)
      found.mending.push_back(shift * row_sizes[j] * roots[j] * roots[j]);
    if (variable < 0) break;
    found.variable = variable;
  }
  return found;
}

}  // namespace optimlab::linear
