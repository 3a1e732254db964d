#include "verify/prober.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/factorizations.h"
#include "verify/multipliers.h"
#include "verify/tolerances.h"

namespace optimlab {

Prober::Prober(Constrained& problem, const Point& at)
    : problem_(problem), objective_(problem.objective()), at_(at) {
  if (problem.size() == 0) return;
  offsets_ = problem.values(at.x);
  jacobian_ = problem.jacobian(at.x, offsets_);
  terms_ = jacobian_.cwiseAbs() * objective_.magnitudes(at.x);
  for (Index i = 0; i < problem.size(); ++i) {
    if (i < problem.equalities() || offsets_[i] >= -claims::kActive * terms_[i]) {
      active_.push_back(i);
    } else {
      offsets_[i] = 0;
    }
  }
}

double Prober::force(const Vector& multipliers) const {
  return terms_.dot(multipliers.head(terms_.size()).cwiseAbs());
}

std::vector<Index> Prober::loose_variables(const Vector& x) const {
  std::vector<Index> loose;
  for (Index i = 0; i < x.size(); ++i) {
    const double room =
        std::min(x[i] - objective_.box().lower(i), objective_.box().upper(i) - x[i]);
    if (room > claims::kRestored * objective_.magnitude(x, i)) loose.push_back(i);
  }
  return loose;
}

// One column for each row, by the loose variables divided by their sizes.
Matrix Prober::scaled_normals(const Matrix& jacobian, const std::vector<Index>& rows,
                              const Vector& x) const {
  return rows_of(objective_.magnitudes(x).asDiagonal() * rows_of(jacobian, rows).transpose(),
                 loose_variables(x));
}

bool Prober::restore(Vector& x, std::vector<Index> rows, bool& deflected) const {
  Matrix jacobian = jacobian_;
  double last_error = kInfinity;
  for (int round = 0; round < claims::kMostRestorations; ++round) {
    const Vector values = problem_.values(x);
    if (!all_finite(values)) return false;
    const Vector excess = values - offsets_;
    const Vector slack = claims::kRestored * (jacobian.cwiseAbs() * objective_.magnitudes(x));
    for (Index i = problem_.equalities(); i < excess.size(); ++i) {
      if (excess[i] <= slack[i] || std::count(rows.begin(), rows.end(), i) > 0) continue;
      rows.push_back(i);
      deflected = deflected || std::count(active_.begin(), active_.end(), i) == 0;
      last_error = kInfinity;
    }
    const Vector broken = rows_of(excess, rows);
    if ((broken.cwiseAbs().array() <= rows_of(slack, rows).array()).all()) return true;
    const std::vector<Index> loose = loose_variables(x);
    if (loose.empty()) return false;
    if (broken.norm() > last_error / 100) jacobian = problem_.jacobian(x, values);
    last_error = broken.norm();
    const Matrix normals = scaled_normals(jacobian, rows, x).transpose();
    const Vector scale = unit_row_scale(normals);
    const Matrix unit = scale.asDiagonal() * normals;
    const Vector step =
        unit.transpose() * least_squares(product(unit, unit.transpose(), objective_.limiter()),
                                         -scale.cwiseProduct(broken), objective_.limiter());
    if (!all_finite(step)) return false;
    for (Index k = 0; k < step.size(); ++k)
      x[loose[k]] += step[k] * objective_.magnitude(x, loose[k]);
    deflected = deflected || !objective_.box().contains(x);
    objective_.box().project(x);
  }
  return false;
}

std::optional<Prober::Probe> Prober::reach(Vector x, bool sliding) const {
  bool deflected = !objective_.box().contains(x);
  objective_.box().project(x);
  std::vector<Index> kept = active_;
  if (!sliding) kept.resize(problem_.equalities());
  if (!all_finite(x) || (problem_.size() > 0 && !restore(x, kept, deflected))) return std::nullopt;
  const double f = x == at_.x ? at_.f : objective_.value(x);
  return Probe{{std::move(x), f}, deflected};
}

Vector Prober::multipliers(const Vector& x, const Vector& gradient) const {
  Vector all = Vector::Zero(problem_.size());
  const std::vector<Index> loose = loose_variables(x);
  if (active_.empty() || loose.empty()) return all;
  const Vector part = free_multipliers(
      scaled_normals(problem_.jacobian(x, problem_.values(x)), active_, x).transpose(),
      rows_of(objective_.magnitudes(x).cwiseProduct(gradient), loose), objective_.limiter());
  for (Index k = 0; k < part.size(); ++k) all[active_[k]] = part[k];
  return all;
}

Matrix Prober::tangent(const Vector& x) const {
  const std::vector<Index> loose = loose_variables(x);
  const auto count = static_cast<Index>(loose.size());
  Matrix basis = Matrix::Identity(count, count);
  if (!active_.empty() && count > 0) {
    const Matrix jacobian = x == at_.x ? jacobian_ : problem_.jacobian(x, problem_.values(x));
    basis = null_space(scaled_normals(jacobian, active_, x).transpose(), objective_.limiter());
  }
  Matrix directions = Matrix::Zero(x.size(), basis.cols());
  for (Index k = 0; k < count; ++k)
    directions.row(loose[k]) = objective_.magnitude(x, loose[k]) * basis.row(k);
  return directions;
}

}  // namespace optimlab
