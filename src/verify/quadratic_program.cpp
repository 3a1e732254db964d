#include "verify/quadratic_program.h"

#include <Eigen/Jacobi>
#include <cmath>
#include <vector>

#include "core/factorizations.h"
#include "core/tolerances.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

Matrix first_basis(const Matrix& factor, Limiter& limiter) {
  Matrix basis = inverse_of_lower(factor, limiter);
  basis.transposeInPlace();
  limiter.tick(basis.size());
  return basis;
}

// From the unconstrained minimum, adds one violated constraint after another, and drops those whose
// multiplier would turn negative. With N the active normals, basis_' N = (triangle_, 0), so the
// later columns of basis_ span the directions that keep them all.
class DualActiveSet {
 public:
  DualActiveSet(const QuadraticProgram& program, Limiter& limiter)
      : program_(program),
        limiter_(limiter),
        n_(program.gradient.size()),
        basis_(first_basis(program.factor, limiter)),
        triangle_(Matrix::Zero(n_, n_)),
        step_(-times(basis_, transposed_times(basis_, program.gradient))),
        multipliers_(Vector::Zero(program.offsets.size())),
        done_(program.offsets.size()),
        noise_(tol::kLongRounding * step_.lpNorm<Eigen::Infinity>()) {}

  std::optional<QuadraticSolution> solve() && {
    for (Index i = 0; i < program_.equalities; ++i) {
      if (!add(i)) return std::nullopt;
    }
    for (Index round = 0; round < 20 * (n_ + multipliers_.size()); ++round) {
      const Vector excess = times(program_.normals, step_) + program_.offsets;
      Index worst = -1;
      for (Index i = program_.equalities; i < excess.size(); ++i) {
        if (!done_[i] && excess[i] > (worst < 0 ? tol::kViolatedRow : excess[worst])) worst = i;
      }
      if (worst < 0) return QuadraticSolution{refined(), multipliers_};
      if (!add(worst)) break;
    }
    return std::nullopt;
  }

 private:
  Index count() const { return static_cast<Index>(active_.size()); }
  double excess(Index row) const {
    return program_.normals.row(row).dot(step_) + program_.offsets[row];
  }

  // Coming from a far unconstrained minimum leaves rounding errors in the active constraints.
  Vector refined() const {
    Vector errors(count());
    for (Index k = 0; k < count(); ++k) {
      errors[k] =
          (excess(active_[k]) - triangle_.col(k).head(k).dot(errors.head(k))) / triangle_(k, k);
    }
    return step_ - times(basis_.leftCols(count()), errors);
  }

  bool add(Index row) {
    const double side = excess(row) < 0 ? -1 : 1;
    while (true) {
      limiter_.tick(n_ * (n_ + multipliers_.size()));
      const Index q = count();
      Vector image = transposed_times(basis_, program_.normals.row(row).transpose());
      const double room = image.tail(n_ - q).squaredNorm();
      Vector shift = side * image.head(q);
      for (Index k = q - 1; k >= 0; --k) {
        shift[k] /= triangle_(k, k);
        shift.head(k) -= shift[k] * triangle_.col(k).head(k);
      }
      const bool independent = room > tol::kDependentSquare * image.squaredNorm();
      if (!independent && multipliers_[row] == 0 &&
          std::abs(excess(row)) <= tol::kImpliedRow + noise_) {
        done_[row] = true;
        return true;
      }

      double length = independent ? std::max(side * excess(row), 0.0) / room : kInfinity;
      Index leaving = -1;
      for (Index k = 0; k < q; ++k) {
        if (active_[k] < program_.equalities || !(shift[k] > 0) ||
            multipliers_[active_[k]] >= length * shift[k])
          continue;
        length = multipliers_[active_[k]] / shift[k];
        leaving = k;
      }
      if (!std::isfinite(length)) return false;
      if (independent) step_ -= side * length * times(basis_.rightCols(n_ - q), image.tail(n_ - q));
      for (Index k = 0; k < q; ++k) multipliers_[active_[k]] -= length * shift[k];
      multipliers_[row] += side * length;
      if (leaving < 0) {
        activate(row, image);
        return true;
      }
      drop(leaving);
    }
  }

  void activate(Index row, Vector& image) {
    for (Index k = n_ - 1; k > count(); --k) {
      if (image[k] == 0) continue;
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(double{image[k - 1]}, double{image[k]}, &image[k - 1]);
      basis_.applyOnTheRight(k - 1, k, rotation);
    }
    triangle_.col(count()).setZero();
    triangle_.col(count()).head(count() + 1) = image.head(count() + 1);
    active_.push_back(row);
    done_[row] = true;
  }

  void drop(Index position) {
    multipliers_[active_[position]] = 0;
    active_.erase(active_.begin() + position);
    std::fill(done_.begin(), done_.end(), false);
    for (const Index row : active_) done_[row] = true;
    for (Index k = position; k < count(); ++k) triangle_.col(k) = triangle_.col(k + 1);
    for (Index k = position; k < count(); ++k) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(triangle_(k, k), triangle_(k + 1, k));
      triangle_.applyOnTheLeft(k, k + 1, rotation.adjoint());
      basis_.applyOnTheRight(k, k + 1, rotation);
    }
  }

  const QuadraticProgram& program_;
  Limiter& limiter_;
  Index n_;
  Matrix basis_;
  Matrix triangle_;
  Vector step_;
  Vector multipliers_;
  std::vector<bool> done_;  // active, or implied by those that are
  double noise_;
  std::vector<Index> active_;
};

}  // namespace

std::optional<QuadraticSolution> solve_quadratic_program(const QuadraticProgram& program,
                                                         Limiter& limiter) {
  return DualActiveSet(program, limiter).solve();
}

}  // namespace optimlab
