#include "linear/milp/relaxation.h"

#include "linear/model/sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

Relaxation::Relaxation(Model model, Limiter& limiter, Index& pivots, int cuts)
    : model_(std::move(model)),
      first_cut_(model_.rows() - cuts),
      limiter_(limiter),
      all_pivots_(pivots),
      idle_rounds_(cuts) {
  for (int j = 0; j < model_.columns(); ++j) {
    if (model_.integer[j]) integers_.push_back(j);
  }
  rebuild({});
}

void Relaxation::rebuild(const Basis& basis) {
  simplex_.emplace(model_, rebalance(model_, limiter_), limiter_);
  simplex_->set_tolerances(tol::kPrimal, tol::kNodeDual);
  simplex_->on_pivot([this] {
    ++own_pivots_;
    ++all_pivots_;
  });
  cold_ = basis.empty();
  if (!cold_) simplex_->load(basis);
}

LpEnd Relaxation::solve(const Domain& domain, double cutoff, Index most_pivots) {
  for (const int j : integers_) {
    const double lower = domain.lower()[j];
    const double upper = domain.upper()[j];
    if (lower == model_.lower[j] && upper == model_.upper[j]) continue;
    model_.lower[j] = lower;
    model_.upper[j] = upper;
    simplex_->set_bounds(j, lower, upper);
  }
  limiter_.tick(500 + Index{6} * (model_.columns() + model_.rows()));
  LpEnd end = simplex_->solve({cutoff, simplex_->pivots() + most_pivots, cold_, cold_});
  if (end == LpEnd::Trouble) {
    simplex_->load(Basis(simplex_->basis().size(), Place::Zero));
    end = simplex_->solve({cutoff, simplex_->pivots() + most_pivots, true, true});
  }
  cold_ = false;
  if (end != LpEnd::Optimal) return end;
  read_solution();
  return objective_ > cutoff && simplex_->proven_bound() > cutoff ? LpEnd::CutOff : end;
}

void Relaxation::read_solution() {
  simplex_->get_point(x_);
  objective_ = simplex_->objective();
  fractional_.clear();
  for (int row = 0; row < model_.rows(); ++row) {
    const int j = simplex_->basic_variable(row);
    if (j >= model_.columns() || !model_.integer[j]) continue;
    x_[j] = std::clamp(x_[j], model_.lower[j], model_.upper[j]);
    if (fractionality(x_[j]) > tol::kIntegral) fractional_.push_back(j);
  }
}

// Any weights give a valid inequality, so their errors can only make it useless.
bool Relaxation::get_proof(LpEnd end, double cutoff, Entries& row, double& limit) {
  const bool with_costs = end == LpEnd::CutOff;
  Numbers weights = with_costs ? simplex_->duals() : simplex_->certificate();
  limiter_.tick(Index{3} * model_.by_column.nonzeros() +
                Index{10} * (model_.rows() + model_.columns()));
  limit = with_costs ? cutoff - model_.offset : 0;
  for (int i = 0; i < model_.rows(); ++i) {
    if (!with_costs) weights[i] = -weights[i];
    const double side = weights[i] > 0 ? model_.row_lower[i] : model_.row_upper[i];
    if (std::isinf(side)) weights[i] = 0;
    if (weights[i] != 0) limit -= weights[i] * side;
  }
  row.clear();
  for (int j = 0; j < model_.columns(); ++j) {
    SizedSum entry;
    if (with_costs) entry.add(model_.cost[j]);
    for (const auto [i, value] : model_.by_column[j]) entry.add(-weights[i] * value);
    const double bound = entry.value > 0 ? model_.lower[j] : model_.upper[j];
    if (entry.value == 0 ||
        (std::isinf(bound) && std::abs(entry.value) <= tol::kCancelled * entry.size))
      continue;
    if (model_.integer[j]) {
      row.push_back({j, entry.value});
    } else {
      limit -= entry.value * bound;
    }
  }
  return std::isfinite(limit);
}

void Relaxation::save(Snapshot& snapshot) const {
  simplex_->save(snapshot.state);
  snapshot.lower = model_.lower;
  snapshot.upper = model_.upper;
  snapshot.x = x_;
  snapshot.fractional = fractional_;
  snapshot.objective = objective_;
}

void Relaxation::restore(const Snapshot& snapshot) {
  simplex_->restore(snapshot.state);
  model_.lower = snapshot.lower;
  model_.upper = snapshot.upper;
  x_ = snapshot.x;
  fractional_ = snapshot.fractional;
  objective_ = snapshot.objective;
}

void Relaxation::renew_cuts(const SparseMatrix& rows, const Numbers& limits, int patience) {
  const Basis& old = simplex_->basis();
  Basis basis(old.begin(), old.begin() + model_.columns() + first_cut_);
  Flags kept(model_.rows(), true);
  Indices idle_rounds;
  for (int i = first_cut_; i < model_.rows(); ++i) {
    const Place place = old[model_.columns() + i];
    const int idle = place == Place::Basic ? idle_rounds_[i - first_cut_] + 1 : 0;
    kept[i] = idle < patience;
    if (!kept[i]) continue;
    idle_rounds.push_back(idle);
    basis.push_back(place);
  }
  model_.keep_rows(kept);
  model_.add_rows(rows, limits);
  idle_rounds.resize(model_.rows() - first_cut_);
  idle_rounds_ = std::move(idle_rounds);
  basis.resize(model_.columns() + model_.rows(), Place::Basic);
  rebuild(basis);
}

void Relaxation::drop_all_cuts(Basis basis) {
  basis.resize(model_.columns() + first_cut_);
  Flags kept(model_.rows());
  std::fill_n(kept.begin(), first_cut_, 1);
  model_.keep_rows(kept);
  idle_rounds_.clear();
  rebuild(basis);
}

}  // namespace optimlab::linear
