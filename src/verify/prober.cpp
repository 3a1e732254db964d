#include "verify/prober.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/factorizations.h"
#include "verify/feasibility.h"
#include "verify/multipliers.h"
#include "verify/quadratic_program.h"
#include "verify/tolerances.h"

namespace optimlab {

Prober::Prober(Constrained& problem, const Point& at)
    : problem_(problem), objective_(problem.objective()), at_(at) {
  if (problem.size() == 0) return;
  offsets_ = problem.values(at.x);
  jacobian_ = problem.jacobian(at.x, offsets_);
  terms_ = term_sizes(jacobian_, objective_.magnitudes(at.x));
  for (Index i = 0; i < problem.size(); ++i) {
    if (i < problem.equalities() || offsets_[i] >= -claims::kActive * terms_[i]) {
      active_.push_back(i);
    } else {
      offsets_[i] = 0;
    }
  }
}

bool Prober::breaks_a_constraint() const {
  if (problem_.size() == 0) return false;
  const Eigen::ArrayXd sizes = at_.x.array().abs().max(1.0);
  const auto breaks = [&](const Vector& values) {
    const Vector broken = violations(values, problem_.equalities());
    for (Index i = 0; i < broken.size(); ++i) {
      if (!(broken[i] > most_row_error(1))) continue;
      const Eigen::ArrayXd terms = jacobian_.row(i).transpose().array().abs() * sizes;
      if (broken[i] > most_row_error((terms > 0).select(terms, kInfinity).minCoeff())) return true;
    }
    return false;
  };
  if (breaks(offsets_)) return true;
  // A slight violation of one constraint can switch another off, through a huge coefficient.
  Vector mended = at_.x;
  for (const Index i : active_) {
    const double length = jacobian_.row(i).squaredNorm();
    if ((i < problem_.equalities() || offsets_[i] > 0) && length > 0)
      mended -= offsets_[i] / length * jacobian_.row(i).transpose();
  }
  objective_.box().project(mended);
  return mended != at_.x && breaks(problem_.values(mended));
}

std::optional<Vector> Prober::model_step(const Vector& gradient, const Matrix& hessian) const {
  Limiter& limiter = objective_.limiter();
  Vector sizes = objective_.magnitudes(at_.x);
  const Index n = sizes.size();
  // A variable that happens to be near 0 is as large as it can be beside the terms that it meets.
  const double most_curved = hessian.diagonal().cwiseAbs().dot(sizes.cwiseAbs2());
  const double most_sloped = gradient.cwiseAbs().dot(sizes);
  for (Index j = 0; j < n; ++j) {
    double size = std::fmin(std::sqrt(most_curved / std::abs(hessian(j, j))),
                            most_sloped / std::abs(gradient[j]));
    for (const Index i : active_) size = std::fmin(size, terms_[i] / std::abs(jacobian_(i, j)));
    if (std::isfinite(size)) sizes[j] = std::max(size, sizes[j]);
  }
  Matrix curvature = sizes.asDiagonal() * hessian * sizes.asDiagonal();
  const Vector slope = sizes.cwiseProduct(gradient);
  const double unit = std::max(curvature.cwiseAbs().maxCoeff(), slope.cwiseAbs().maxCoeff());
  if (!(unit > 0 && unit < kInfinity)) return std::nullopt;
  curvature /= unit;
  const Matrix ridge = claims::kLevelHeight * Matrix::Identity(n, n);
  std::optional<Matrix> factor = cholesky(curvature + ridge, limiter);
  if (!factor) {
    const Spectrum spectrum = symmetric_spectrum(curvature, limiter);
    factor = cholesky(restricted_to(spectrum.vectors.transpose(),
                                    spectrum.values.cwiseAbs().asDiagonal(), limiter) +
                          ridge,
                      limiter);
  }
  if (!factor) return std::nullopt;
  Matrix normals = jacobian_;
  Vector offsets = problem_.values(at_.x) - offsets_;
  objective_.box().append_rows(at_.x, normals, offsets);
  normals *= sizes.asDiagonal();
  const Vector scale = unit_row_scale(normals);
  const auto solution =
      solve_quadratic_program({*factor, slope / unit, scale.asDiagonal() * normals,
                               scale.cwiseProduct(offsets), problem_.equalities()},
                              limiter);
  if (!solution) return std::nullopt;
  return sizes.cwiseProduct(solution->step);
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
    const Vector slack = claims::kRestored * term_sizes(jacobian, objective_.magnitudes(x));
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
        transposed_times(unit, least_squares(product(unit, unit.transpose(), objective_.limiter()),
                                             -scale.cwiseProduct(broken), objective_.limiter()));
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
