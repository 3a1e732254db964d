#include "linear/milp/domain.h"

#include <utility>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

SparseMatrix with_cost_row(const Model& model) {
  SparseMatrix columns;
  for (int j = 0; j < model.columns(); ++j) {
    for (const auto [i, entry] : model.by_column[j]) columns.add(i, entry);
    if (model.cost[j] != 0) columns.add(model.rows(), model.cost[j]);
    columns.close_line();
  }
  return columns;
}

}  // namespace

Domain::Domain(const Model& model, Limiter& limiter, bool with_objective)
    : by_column_(with_objective ? with_cost_row(model) : model.by_column),
      by_row_(by_column_.transposed(model.rows() + static_cast<int>(with_objective), &limiter)),
      integer_(model.integer),
      objective_row_(with_objective ? model.rows() : -1),
      offset_(model.offset),
      limiter_(limiter),
      lower_(model.lower),
      upper_(model.upper),
      rows_(by_row_.lines()),
      latest_(2 * lower_.size(), -1) {
  for (int i = 0; i < size_of(rows_); ++i) {
    Row& row = rows_[i];
    limiter.tick(Index{10} * by_row_[i].size());
    if (i != objective_row_) row.limits = {model.row_lower[i], model.row_upper[i]};
    for (const auto [j, entry] : by_row_[i]) {
      row.activity.add(entry, lower_[j], upper_[j]);
      row.widest_term = std::max(row.widest_term, std::abs(entry) * (upper_[j] - lower_[j]));
    }
    enqueue(i);
  }
}

void Domain::enqueue(int i) {
  if (!std::exchange(rows_[i].queued, true)) queue_.push_back(i);
}

void Domain::limit_objective(double cutoff) {
  if (objective_row_ < 0 || cutoff - offset_ >= rows_[objective_row_].limits.to) return;
  rows_[objective_row_].limits.to = cutoff - offset_;
  enqueue(objective_row_);
}

void Domain::fail(Failure failure) {
  if (!std::exchange(empty_, true)) failure_ = failure;
}

template <bool kTightens>
void Domain::move_bound(BoundChange change) {
  const int j = change.column;
  const double old = std::exchange((change.is_upper ? upper_ : lower_)[j], change.value);
  unticked_ += 10 + Index{4} * by_column_[j].size();
  work_ += by_column_[j].size();
  for (const auto [i, entry] : by_column_[j]) {
    Row& row = rows_[i];
    const bool moves_high = (entry > 0) == change.is_upper;
    ExtendedSum& sum = moves_high ? row.activity.high : row.activity.low;
    sum.remove(entry * old);
    sum.add(entry * change.value);
    if (!kTightens || row.queued || sum.huge_terms() > 1) continue;
    const double slack =
        moves_high ? sum.total(kInfinity) - row.limits.from : row.limits.to - sum.total(-kInfinity);
    const bool limited = std::isfinite(moves_high ? row.limits.from : row.limits.to);
    if (slack < row.widest_term || (limited && sum.huge_terms() == 1)) enqueue(i);
  }
}

void Domain::tighten(BoundChange change, Reason reason) {
  const int j = change.column;
  if (empty_ || holds(change)) return;
  const double other = bound(j, !change.is_upper);
  if (change.is_upper ? other > change.value : other < change.value) {
    if (integer_[j]) return fail({reason, change});
    change.value = other;
    if (holds(change)) return;
  }
  const int previous = std::exchange(latest_[change.slot()], mark());
  trail_.push_back({change, bound(j, change.is_upper), previous,
                    level() + static_cast<int>(reason.kind == Reason::Kind::Choice), reason});
  move_bound<true>(change);
}

double Domain::fix_near(int j, double value) {
  const auto can_fix = [&](double at) {
    const int before = mark();
    tighten({j, false, at});
    if (impose({j, true, at})) return true;
    undo_to(before);
    return false;
  };
  value = std::clamp(std::round(value), lower_[j], upper_[j]);
  if (is_fixed(j) || can_fix(value)) return value;
  const double next = value < upper_[j] ? value + 1 : value - 1;
  return can_fix(next) ? next : value;
}

// Clauses go first, since they cost less than rows.
bool Domain::propagate() {
  attach_new_clauses();
  // Unbounded integers can push each other along for ever.
  const int most_visits = 1000 + 10 * size_of(rows_);
  for (int k = 0;; ++k) {
    for (; watched_changes_ < mark() && !empty_ && !watchers_.empty(); ++watched_changes_) {
      if (integer_[trail_[watched_changes_].bound.column])
        visit_watchers(trail_[watched_changes_].bound);
    }
    limiter_.tick(std::exchange(unticked_, 0));
    if (k == size_of(queue_)) break;
    rows_[queue_[k]].queued = false;
    if (!empty_ && k < most_visits) propagate_row(queue_[k]);
  }
  queue_.clear();
  return !empty_;
}

// The running sums drift, so they only say where to look. What is concluded comes from fresh ones.
void Domain::propagate_row(int i) {
  Activity activity;
  double widest = 0;
  for (const auto [j, entry] : by_row_[i]) {
    activity.add(entry, lower_[j], upper_[j]);
    widest = std::max(widest, std::abs(entry) * (upper_[j] - lower_[j]));
  }
  rows_[i].activity = activity;
  work_ += by_row_[i].size();
  unticked_ += 20 + Index{6} * by_row_[i].size();
  const Interval limits = rows_[i].limits;
  const double above = limits.to - activity.least();
  const double below = activity.most() - limits.from;
  const Reason upper_limit{Reason::Kind::RowTo, i};
  const Reason lower_limit{Reason::Kind::RowFrom, i};
  if (above < -tol::kFeasible * (1 + std::abs(limits.to))) return fail({upper_limit});
  if (below < -tol::kFeasible * (1 + std::abs(limits.from))) return fail({lower_limit});
  const double slack = std::min(above, below);
  if (slack >= widest && widest < kInfinity) return;
  for (const auto [j, entry] : by_row_[i]) {
    const double span = upper_[j] - lower_[j];
    if (span == 0 || (std::abs(entry) * span <= slack && span < kInfinity)) continue;
    Interval reach = activity.implied(entry, lower_[j], upper_[j], limits);
    double gain = 0;
    const double error = tol::kActivityError / std::abs(entry);
    if (integer_[j]) {
      const double margin = tol::kIntegral + error;
      reach = {std::ceil(reach.from - margin), std::floor(reach.to + margin)};
    } else {
      // Cuts rest on these bounds, and a relaxation forgives only so much.
      if (error > tol::kPrimal) reach = {reach.from - error, reach.to + error};
      // Without a span to go by, a cycle of rows would raise its bounds in small steps for ever.
      const double size = std::min(std::abs(lower_[j]), std::abs(upper_[j]));
      gain = std::max(span < kInfinity   ? tol::kPropagationGainShare * span
                      : size < kInfinity ? tol::kPresolveGainShare * size
                                         : 0,
                      tol::kLeastBoundGain);
    }
    if (reach.from > lower_[j] + gain && std::abs(reach.from) < tol::kLargestDerivedBound)
      tighten({j, false, reach.from}, entry > 0 ? lower_limit : upper_limit);
    if (reach.to < upper_[j] - gain && std::abs(reach.to) < tol::kLargestDerivedBound)
      tighten({j, true, reach.to}, entry > 0 ? upper_limit : lower_limit);
  }
}

void Domain::undo_to(int mark) {
  for (const int i : queue_) rows_[i].queued = false;
  queue_.clear();
  for (; size_of(trail_) > mark; trail_.pop_back()) {
    const Change& last = trail_.back();
    latest_[last.bound.slot()] = last.previous;
    move_bound<false>({last.bound.column, last.bound.is_upper, last.replaced});
  }
  watched_changes_ = std::min(watched_changes_, mark);
  empty_ = false;
}

void Domain::get_root_bounds(Model& model) const {
  model.lower = lower_;
  model.upper = upper_;
  for (auto change = trail_.rbegin(); change != trail_.rend(); ++change)
    (change->bound.is_upper ? model.upper : model.lower)[change->bound.column] = change->replaced;
}

void Domain::commit() {
  for (const Change& change : trail_) latest_[change.bound.slot()] = -1;
  trail_.clear();
  watched_changes_ = 0;
  short_clauses_.clear();
}

}  // namespace optimlab::linear
