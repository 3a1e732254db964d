#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/factorizations.h"
#include "program/routines/callee.h"

namespace optimlab::routines {

// One step of the extrapolated midpoint rule of Bader and Deuflhard, for dz/ds = rates(z). It is
// linearly implicit in a matrix J. With the Jacobian as J it suits stiff equations, and with none
// it is Gragg's explicit rule. Its order is the same for any J, so derivatives can take J as fixed.
template <class T>
class MidpointRule {
 public:
  using State = std::vector<T>;
  static constexpr int kMostColumns = 7;

  MidpointRule(Callee<T>& rates, Index size, Limiter& limiter)
      : rates_(rates),
        limiter_(limiter),
        n_(size),
        z_(size),
        move_(size),
        push_(size),
        solved_(size) {}

  // `jacobian` is empty for the explicit rule.
  void begin(const T* start, double length, const Matrix& jacobian) {
    start_ = start;
    length_ = length;
    jacobian_ = &jacobian;
    first_rates_.clear();
  }

  // The weight of a column in the extrapolation from those in [first, end) to no step at all.
  double weight(int column, int first, int end) const {
    double product = 1;
    const double own = substeps(column) * substeps(column);
    for (int k = first; k < end; ++k) {
      if (k != column) product *= own / (own - substeps(k) * substeps(k));
    }
    return product;
  }

  // The change of z by the rule with this column's number of substeps. False if there is none.
  // The `trail` gets the points at which the rates were taken.
  bool change(int column, T* total, State* trail = nullptr) {
    const int count = substeps(column);
    const double h = length_ / count;
    if (is_implicit()) {
      const Matrix identity = Matrix::Identity(n_, n_);
      inverse_ = lu_solve(identity - h * *jacobian_, identity, limiter_);
    }
    std::fill(move_.begin(), move_.end(), T());
    std::fill_n(total, n_, T());
    for (int k = 0; k <= count; ++k) {
      T* const z = rates_.arguments();
      for (Index i = 0; i < n_; ++i) z[i] = start_[i] + total[i];
      if (trail != nullptr) trail->insert(trail->end(), z, z + n_);
      const T* rates = k == 0 && !first_rates_.empty() ? first_rates_.data() : rates_.run();
      if (rates == nullptr) return false;
      if (first_rates_.empty()) first_rates_.assign(rates, rates + n_);
      for (Index i = 0; i < n_; ++i) push_[i] = rates[i] * h - move_[i];
      const State& correction = solved(false);
      const bool is_inner = k > 0 && k < count;
      for (Index i = 0; i < n_; ++i) {
        move_[i] = is_inner ? move_[i] + correction[i] * 2.0 : correction[i];
        total[i] += move_[i];
      }
    }
    return true;
  }

  // Adds the gradient of weights . change(column) to `slopes` for the start, and to those of the
  // rates for their other arguments.
  bool pull_back(int column, State weights, T* slopes) {
    State trail;
    if (!change(column, z_.data(), &trail)) return false;
    const int count = substeps(column);
    // From here on `weights` are the slopes by the total change so far, and `move_` by the move.
    std::fill(move_.begin(), move_.end(), T());
    for (int k = count; k >= 0; --k) {
      const bool is_inner = k > 0 && k < count;
      for (Index i = 0; i < n_; ++i) {
        move_[i] += weights[i];
        push_[i] = move_[i] * (is_inner ? 2.0 : 1.0);
      }
      const State& pushed = solved(true);
      for (Index i = 0; i < n_; ++i) {
        move_[i] = is_inner ? move_[i] - pushed[i] : -pushed[i];
        z_[i] = pushed[i] * (length_ / count);
      }
      std::copy_n(&trail[k * n_], n_, rates_.arguments());
      if (!rates_.pull_back(z_.data())) return false;
      for (Index i = 0; i < n_; ++i) {
        const T slope = rates_.take_slope(i);
        weights[i] += slope;
        slopes[i] += slope;
      }
    }
    return true;
  }

 private:
  bool is_implicit() const { return jacobian_->size() > 0; }

  // The implicit rule damps stiff parts only if half the count is odd.
  int substeps(int column) const {
    constexpr std::array<int, kMostColumns> kStiffCounts = {2, 6, 10, 14, 22, 34, 50};
    return is_implicit() ? kStiffCounts[column] : 2 * column + 2;
  }

  // (I - h J)^-1 push_, or the same with the transpose.
  const State& solved(bool transposed) {
    if (!is_implicit()) return push_;
    limiter_.tick(n_ * n_);
    std::fill(solved_.begin(), solved_.end(), T());
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i)
        solved_[transposed ? j : i] += push_[transposed ? i : j] * inverse_(i, j);
    }
    return solved_;
  }

  Callee<T>& rates_;
  Limiter& limiter_;
  Index n_;
  const T* start_ = nullptr;
  double length_ = 0;
  const Matrix* jacobian_ = nullptr;
  Matrix inverse_;
  State first_rates_;
  State z_;
  State move_;
  State push_;
  State solved_;
};

}  // namespace optimlab::routines
