#include "linear/milp/relaxation.h"

#include <unordered_map>

#include "linear/interior_start.h"
#include "linear/model/sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// A cut is in use if it is tight in this share of the solutions.
constexpr double kShareOfUsefulCut = 0.1;
// In the tree, so many solutions say as much of a cut as a round does at the root.
constexpr int kSolutionsPerRound = 100;

}  // namespace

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
  if (scaling_.column.empty()) {
    scaling_ = rebalance(model_, limiter_);
  } else {
    scale_added_rows(model_, first_cut_, scaling_);
  }
  limiter_.tick(Index{30} * model_.by_column.nonzeros() +
                Index{50} * (model_.rows() + model_.columns()));
  simplex_.emplace(model_, scaling_, limiter_);
  simplex_->set_tolerances(tol::kPrimal, tol::kNodeDual);
  simplex_->on_pivot([this] { count_pivot(); });
  cold_ = basis.empty();
  if (!cold_) simplex_->load(basis);
  times_tight_.assign(model_.rows() - first_cut_, 0);
  solutions_ = 0;
  hash_cuts();
}

double Relaxation::cut_burden() const {
  const Entries& entries = model_.by_column.entries;
  const auto in_cuts = static_cast<double>(std::count_if(
      entries.begin(), entries.end(), [&](Entry e) { return e.index >= first_cut_; }));
  return in_cuts / (size_of(entries) - in_cuts + 1);
}

void Relaxation::hash_cuts() {
  Numbers keys(model_.row_upper.begin() + first_cut_, model_.row_upper.end());
  Jitter jitter;
  for (int j = 0; j < model_.columns(); ++j) {
    const double weight = jitter.next();
    for (const auto [i, entry] : model_.by_column[j]) {
      if (i >= first_cut_) keys[i - first_cut_] += weight * entry;
    }
  }
  cut_keys_ = std::make_shared<const Numbers>(std::move(keys));
}

PackedBasis Relaxation::packed_basis() const {
  const Basis& basis = simplex_->basis();
  PackedBasis packed{std::vector<std::uint8_t>((basis.size() + 3) / 4), cut_keys_};
  for (std::size_t j = 0; j < basis.size(); ++j)
    packed.places[j / 4] |= (static_cast<int>(basis[j]) + 1) << (2 * (j % 4));
  return packed;
}

// New cuts are basic. The simplex method mends what the loss of a tight one leaves.
void Relaxation::load(const PackedBasis& packed) {
  const auto place = [&](int j) {
    return static_cast<Place>(((packed.places[j / 4] >> (2 * (j % 4))) & 3) - 1);
  };
  const int first = model_.columns() + first_cut_;
  const bool has_same_cuts = packed.cut_keys == cut_keys_;
  basis_.assign(model_.columns() + model_.rows(), Place::Basic);
  for (int j = 0, end = has_same_cuts ? size_of(basis_) : first; j < end; ++j) basis_[j] = place(j);
  if (!has_same_cuts) {
    std::unordered_map<double, Place> tight;
    for (int k = 0; k < size_of(*packed.cut_keys); ++k) {
      if (place(first + k) != Place::Basic) tight[(*packed.cut_keys)[k]] = place(first + k);
    }
    for (int k = 0; k < size_of(*cut_keys_); ++k) {
      if (auto found = tight.extract((*cut_keys_)[k])) basis_[first + k] = found.mapped();
    }
    limiter_.tick(Index{50} * size_of(*cut_keys_));
  }
  simplex_->load(basis_);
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
  const LpLimits limits{cutoff, simplex_->pivots() + most_pivots, cold_, cold_};
  LpEnd end = cold_ ? solve_cold(limits) : simplex_->solve(limits);
  if (end == LpEnd::Trouble) {
    simplex_->load(Basis(simplex_->basis().size(), Place::Zero));
    end = simplex_->solve({cutoff, simplex_->pivots() + most_pivots, true, true});
  }
  cold_ = false;
  if (end != LpEnd::Optimal) return end;
  read_solution();
  return objective_ > cutoff && simplex_->proven_bound() > cutoff ? LpEnd::CutOff : end;
}

void Relaxation::count_pivot() {
  ++own_pivots_;
  ++all_pivots_;
}

LpEnd Relaxation::solve_cold(LpLimits limits) {
  // The relaxations of integer models are degenerate, which makes the crossover slow.
  constexpr double kMargin = 2.5;
  InteriorStart interior(model_, *simplex_, limiter_, kMargin);
  if (const auto end =
          interior.try_simplex([&] { return simplex_->solve(limits); }, [this] { count_pivot(); }))
    return *end;
  Index steps = 0;
  limits.perturb_at_once = !interior.load_basis({}, steps);
  return simplex_->solve(limits, true);
}

void Relaxation::read_solution() {
  simplex_->get_point(x_);
  objective_ = simplex_->objective();
  ++solutions_;
  const Place* cuts = simplex_->basis().data() + model_.columns() + first_cut_;
  for (int k = 0; k < size_of(times_tight_); ++k) times_tight_[k] += cuts[k] != Place::Basic;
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
  Numbers weights = simplex_->edge_weights();
  Flags kept(model_.rows(), true);
  Indices idle_rounds;
  for (int i = first_cut_; i < model_.rows(); ++i) {
    const Place place = old[model_.columns() + i];
    const bool is_used =
        place != Place::Basic || times_tight_[i - first_cut_] > kShareOfUsefulCut * solutions_;
    const int idle =
        !is_used ? idle_rounds_[i - first_cut_] + 1 + solutions_ / kSolutionsPerRound : 0;
    kept[i] = idle < patience;
    if (!kept[i]) continue;
    idle_rounds.push_back(idle);
    weights[basis.size()] = weights[model_.columns() + i];
    basis.push_back(place);
  }
  model_.keep_rows(kept);
  model_.add_rows(rows, limits);
  idle_rounds.resize(model_.rows() - first_cut_);
  idle_rounds_ = std::move(idle_rounds);
  weights.resize(basis.size());
  basis.resize(model_.columns() + model_.rows(), Place::Basic);
  weights.resize(basis.size(), 1);
  rebuild(basis);
  simplex_->set_edge_weights(weights);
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
