#include "linear/teaching/inequality_form.h"

#include <utility>

#include "linear/tableau.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// The directions that keep some rows tight. They start as the axes, and each new row uses one up.
class FreeDirections {
 public:
  explicit FreeDirections(Index variables) : directions_(Matrix::Identity(variables, variables)) {}

  Index count() const { return directions_.rows(); }
  Vector first() const { return directions_.row(0); }

  // False if the row depends on the earlier ones.
  bool restrict_to(const Vector& row) {
    const Vector rates = clean_product(directions_, row);
    Index used = 0;
    if (count() == 0 || rates.cwiseAbs().maxCoeff(&used) == 0) return false;
    const Vector pivot = directions_.row(used) / rates[used];
    for (Index j = 0; j < pivot.size(); ++j) {
      for (Index k = 0; k < count(); ++k) {
        directions_(k, j) = difference(directions_(k, j), rates[k] * pivot[j], tol::kCancellation);
      }
    }
    directions_.row(used) = directions_.row(count() - 1);
    directions_.conservativeResize(count() - 1, Eigen::NoChange);
    return true;
  }

 private:
  Matrix directions_;
};

// From the last row, since the bounds come last and make the plainest basis.
Indices take_tight_rows(const InequalityForm& form, const Vector& x, FreeDirections& free,
                        Limiter& limiter) {
  const Vector slacks = form.slacks(x);
  Indices basis;
  for (int i = size_of(slacks) - 1; i >= 0; --i) {
    if (slacks[i] != 0) continue;
    limiter.tick(x.size() * x.size());
    if (free.restrict_to(form.rows.row(i))) basis.push_back(i);
  }
  return basis;
}

}  // namespace

Vector clean_product(const Matrix& a, const Vector& b) {
  Vector sum = Vector::Zero(a.rows());
  Vector size = sum;
  for (Index j = 0; j < b.size(); ++j) {
    sum += a.col(j) * b[j];
    size += a.col(j).cwiseAbs() * std::abs(b[j]);
  }
  return (sum.cwiseAbs().array() <= tol::kCancellation * size.array()).select(0, sum);
}

Model InequalityForm::as_model() const {
  Model model;
  for (Index j = 0; j < cost.size(); ++j) {
    model.add_variable(-cost[j], -kInfinity, kInfinity, false);
    for (int i = 0; i < size_of(rhs); ++i) {
      if (rows(i, j) != 0) model.by_column.add(i, rows(i, j));
    }
    model.by_column.close_line();
  }
  model.row_upper = numbers_of(rhs);
  model.row_lower.assign(rhs.size(), -kInfinity);
  return model;
}

Vector InequalityForm::slacks(const Vector& x) const {
  Vector result = clean_product(rows, x);
  for (Index i = 0; i < rhs.size(); ++i)
    result[i] = difference(rhs[i], result[i], 10 * tol::kCancellation);
  return result;
}

// The tableau's elimination makes exact zeros of what cancels, so signs can be trusted.
bool make_corner(const InequalityForm& form, Indices basis, Corner& corner, Limiter& limiter) {
  std::sort(basis.begin(), basis.end());
  const Index n = form.cost.size();
  Matrix cells = Matrix::Zero(n, 2 * n);
  Vector rhs(n);
  for (Index k = 0; k < n; ++k) {
    const double size = form.rows.row(basis[k]).cwiseAbs().maxCoeff();
    const double scale = size == 0 ? 1 : std::ldexp(1.0, -std::ilogb(size));
    cells.row(k).head(n) = scale * form.rows.row(basis[k]);
    cells(k, n + k) = scale;
    rhs[k] = form.rhs[basis[k]];
  }
  Tableau tableau(std::move(cells), std::vector<Index>(n));
  Indices row_of_variable;
  Vector unused = Vector::Ones(n);
  for (Index j = 0; j < n; ++j) {
    Index row = 0;
    if (tableau.cells().col(j).cwiseAbs().cwiseProduct(unused).maxCoeff(&row) == 0) return false;
    limiter.tick(tableau.cells().size());
    tableau.pivot(row, j);
    unused[row] = 0;
    row_of_variable.push_back(static_cast<int>(row));
  }
  corner.inverse.resize(n, n);
  for (Index j = 0; j < n; ++j)
    corner.inverse.row(j) = tableau.cells().row(row_of_variable[j]).tail(n);
  corner.basis = std::move(basis);
  corner.vertex = clean_product(corner.inverse, rhs);
  corner.multipliers = clean_product(corner.inverse.transpose(), form.cost);
  return true;
}

void for_each_basic_solution(
    const InequalityForm& form, Limiter& limiter,
    const std::function<void(const Indices&, const Vector&, bool)>& visit) {
  const auto rows = static_cast<int>(form.rows.rows());
  const auto size = static_cast<int>(form.rows.cols());
  Indices basis(size);
  for (int k = 0; k < size; ++k) basis[k] = k;
  for (int last = rows >= size ? 0 : -1; last >= 0;) {
    limiter.tick(form.rows.size());
    if (Corner corner; make_corner(form, basis, corner, limiter)) {
      visit(basis, corner.vertex, form.slacks(corner.vertex).minCoeff() >= 0);
    }
    for (last = size - 1; last >= 0 && basis[last] == rows - size + last;) --last;
    if (last >= 0) ++basis[last];
    for (int k = last + 1; last >= 0 && k < size; ++k) basis[k] = basis[k - 1] + 1;
  }
}

Indices tight_rows(const InequalityForm& form, const Vector& x, Limiter& limiter) {
  FreeDirections free(x.size());
  return take_tight_rows(form, x, free, limiter);
}

Indices vertex_near(const InequalityForm& form, Vector x, Limiter& limiter) {
  FreeDirections free(x.size());
  Indices basis = take_tight_rows(form, x, free, limiter);
  while (free.count() > 0) {
    limiter.tick(form.rows.size());
    const Vector direction = free.first();
    const Vector rates = clean_product(form.rows, direction);
    const Vector slacks = form.slacks(x);
    int nearest = -1;
    double length = kInfinity;
    for (int i = 0; i < size_of(rates); ++i) {
      const double distance = std::max(slacks[i], 0.0) / rates[i];
      if (rates[i] == 0 || std::abs(distance) >= std::abs(length)) continue;
      nearest = i;
      length = distance;
    }
    if (nearest < 0 || !free.restrict_to(form.rows.row(nearest))) break;
    x += length * direction;
    basis.push_back(nearest);
  }
  return basis;
}

}  // namespace optimlab::linear
