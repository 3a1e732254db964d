#include "local/interior/kkt_system.h"

#include <algorithm>
#include <utility>

#include "local/interior/tolerances.h"

namespace optimlab::interior {

namespace {

constexpr int kEquilibrationRounds = 3;
constexpr int kMostRefinements = 8;

}  // namespace

// The order is the variables, the links, the rows, and the links' equations.
template <class Visit>
void KktSystem::each_entry(const LocalModel& model, const sparse::Rows& hessian,
                           const Visit& visit) const {
  const Index n = problem_.variables();
  const auto is_free = [&](Index j) { return j >= n || !problem_.is_fixed(j); };
  const auto visit_row = [&](const sparse::Rows& matrix, Index i, Index place) {
    for (sparse::Rows::InnerIterator entry(matrix, i); entry; ++entry) {
      if (entry.col() != place && is_free(entry.col())) visit(place, entry.col(), entry.value());
    }
    problem_.limiter().tick(1 + matrix.outerIndexPtr()[i + 1] - matrix.outerIndexPtr()[i]);
  };
  for (Index j = 0; j < columns_; ++j) {
    if (is_free(j)) visit_row(hessian, j, j);
  }
  for (Index i = 0; i < problem_.rows(); ++i)
    visit_row(model.jacobian.outputs, i + 1, columns_ + i);
  for (Index k = 0; k < columns_ - n; ++k) {
    visit_row(model.jacobian.links, k, columns_ + problem_.rows() + k);
    visit(columns_ + problem_.rows() + k, n + k, -1.0);
  }
}

void KktSystem::analyse(const LocalModel& model) {
  analysed_ = model.unrolling;
  columns_ = model.sizes.size();
  SymmetricPattern pattern;
  pattern.size = static_cast<int>(2 * columns_ - problem_.variables() + problem_.rows());
  each_entry(model, model.hessian, [&](Index row, Index column, double) {
    pattern.add(static_cast<int>(column), static_cast<int>(row));
  });
  // Other branches often leave the pattern as it was.
  if (factor_ && pattern.size == pattern_.size && pattern.rows == pattern_.rows &&
      pattern.columns == pattern_.columns)
    return;
  pattern_ = pattern;
  factor_.emplace(std::move(pattern), problem_.limiter());
}

void KktSystem::load(const LocalModel& model, const sparse::Rows& hessian, double unit) {
  if (model.unrolling != analysed_) analyse(model);
  values_.resize(pattern_.entries());
  natural_scale_.setZero(pattern_.size);
  natural_scale_.head(columns_) = model.sizes / std::sqrt(unit);
  Index k = 0;
  each_entry(model, hessian, [&](Index row, Index column, double value) {
    values_[k++] = value;
    if (row >= columns_)
      natural_scale_[row] = std::max(natural_scale_[row], std::abs(value) * natural_scale_[column]);
  });
  for (Index row = columns_; row < pattern_.size; ++row) {
    const double largest = natural_scale_[row];
    natural_scale_[row] = largest > tol::kLeastPlainNorm ? 1 / largest : std::sqrt(unit);
  }
  second_derivatives_ = hessian.diagonal();
}

// Ruiz's method, which brings the largest entry of each row near 1.
void KktSystem::equilibrate(const Vector& diagonal) {
  scale_ = natural_scale_;
  for (int round = 0; round < kEquilibrationRounds; ++round) {
    Vector largest = diagonal.cwiseAbs().cwiseProduct(scale_.cwiseAbs2());
    // The entries of a column follow each other, so their largest can stay in a register.
    for (Index k = 0; k < values_.size();) {
      const int column = pattern_.columns[k];
      const double factor = scale_[column];
      double most = largest[column];
      for (; k < values_.size() && pattern_.columns[k] == column; ++k) {
        const int row = pattern_.rows[k];
        const double size = std::abs(values_[k]) * scale_[row] * factor;
        largest[row] = std::max(double{largest[row]}, size);
        most = std::max(most, size);
      }
      largest[column] = most;
    }
    problem_.limiter().tick(4 * (values_.size() + scale_.size()));
    scale_.array() *= (largest.array() > tol::kLeastPlainNorm).select(largest.array().rsqrt(), 1.0);
  }
}

bool KktSystem::factorize(const Vector& barrier_diagonal, const Vector& dual_regularisation) {
  const Index n = problem_.variables();
  Vector diagonal = Vector::Zero(pattern_.size);
  diagonal.head(columns_) = second_derivatives_;
  for (Index j = 0; j < n; ++j)
    diagonal[j] = problem_.is_fixed(j) ? 1 : second_derivatives_[j] + barrier_diagonal[j];
  diagonal.segment(columns_, problem_.rows()) = -dual_regularisation;
  equilibrate(diagonal);
  Vector scaled(values_.size());
  for (Index k = 0; k < scaled.size(); ++k)
    scaled[k] = values_[k] * scale_[pattern_.rows[k]] * scale_[pattern_.columns[k]];
  Vector ridge = Vector::Constant(pattern_.size, -tol::kRowRidge);
  for (Index i = 0; i < dual_regularisation.size(); ++i)
    if (dual_regularisation[i] > 0) ridge[columns_ + i] = -tol::kSoftRowRidge;
  ridge.head(columns_).setConstant(tol::kVariableRidge);
  const Inertia inertia =
      factor_->factorize(scaled, diagonal.cwiseProduct(scale_.cwiseAbs2()), ridge, WrongSign::Keep);
  return inertia.negative <= pattern_.size - columns_ && inertia.positive <= columns_;
}

KktSystem::Solution KktSystem::solve(const Vector& for_x, const Vector& for_rows) {
  const Index n = problem_.variables();
  Vector wanted = Vector::Zero(pattern_.size);
  for (Index j = 0; j < n; ++j) wanted[j] = problem_.is_fixed(j) ? 0 : for_x[j];
  wanted.segment(columns_, problem_.rows()) = for_rows;
  Vector found;
  factor_->solve_refined(wanted.cwiseProduct(scale_), found, tol::kSolvedShare, kMostRefinements);
  found.array() *= scale_.array();
  return {found.head(n), found.segment(columns_, problem_.rows())};
}

}  // namespace optimlab::interior
