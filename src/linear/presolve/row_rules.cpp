#include "linear/presolve/presolve.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

Interval divided(Interval interval, double by) {
  return by > 0 ? Interval{interval.from / by, interval.to / by}
                : Interval{interval.to / by, interval.from / by};
}

void sort_by_index(Entries& entries) {
  std::sort(entries.begin(), entries.end(), [](Entry a, Entry b) { return a.index < b.index; });
}

}  // namespace

void Presolver::examine_row(int i) {
  w_.get_row(i, row_);
  const auto [lower, upper] = limits(i);
  const double least = w_.activity(i).least();
  const double most = w_.activity(i).most();
  if (least > upper + tol::kFeasible * (1 + std::abs(upper)) ||
      most < lower - tol::kFeasible * (1 + std::abs(lower))) {
    infeasible_ = true;
    return;
  }
  // A tolerance that ignored the size of the entries could swallow a whole variable.
  double smallest = 1;
  for (const Entry& entry : row_) smallest = std::min(smallest, std::abs(entry.value));
  const double exact = tol::kExact * smallest;
  const bool lower_holds = least >= lower - exact;
  const bool upper_holds = most <= upper + exact;
  if ((lower_holds && upper_holds) || row_.empty()) return w_.remove_row(i);
  if (least >= upper - exact && upper < kInfinity) return force_row(i, true);
  if (most <= lower + exact && lower > -kInfinity) return force_row(i, false);
  if (row_.size() == 1) {
    const auto [j, entry] = row_[0];
    postsolve_.add(Postsolve::BoundFromRow{i, j, entry, bounds(j), {-1, 0}});
    tighten(j, divided(limits(i), entry));
    return w_.remove_row(i);
  }
  for (const Entry& entry : row_) w_.mark_column(entry.index);
  if (lower < upper)
    w_.set_limits(i, lower_holds ? -kInfinity : lower, upper_holds ? kInfinity : upper);
  if (row_.size() == 2 && lower == upper) eliminate_pair(i);
  if (has_integers_ && w_.has_row(i) && !infeasible_) strengthen_row(i);
}

// The row can be met only with every variable at one of its bounds.
void Presolver::force_row(int i, bool at_upper) {
  postsolve_.add(Postsolve::ForcingRow{i, at_upper, postsolve_.keep(row_)});
  w_.remove_row(i);
  for (const auto [j, entry] : row_) fix(j, (entry > 0) == at_upper ? w_.lower[j] : w_.upper[j]);
}

// In an equation of two variables, one hands its bounds to the other and goes.
void Presolver::eliminate_pair(int i) {
  Entry gone = row_[0];
  Entry kept = row_[1];
  if (w_.column_length(gone.index) > w_.column_length(kept.index)) std::swap(gone, kept);
  const auto can_go = [&] {
    return std::abs(gone.value) > tol::kDoubletonPivot * std::abs(kept.value) &&
           !is_penalty(gone.index, gone.value) && keeps_integrality(i, gone.index, gone.value);
  };
  if (!can_go()) std::swap(gone, kept);
  if (!can_go()) return;
  const double rhs = w_.row_lower[i];
  const double one_end = rhs - gone.value * w_.lower[gone.index];
  const double other_end = rhs - gone.value * w_.upper[gone.index];
  postsolve_.add(Postsolve::BoundFromRow{i, kept.index, kept.value, bounds(kept.index), gone});
  tighten(kept.index,
          divided({std::min(one_end, other_end), std::max(one_end, other_end)}, kept.value));
  substitute(i, gone.index);
}

// Parallel rows have the same ratio of two random combinations of their entries.
void Presolver::merge_parallel_rows() {
  Jitter jitter;
  Numbers first(w_.columns());
  Numbers second(w_.columns());
  for (double& weight : first) weight = 1 + jitter.next();
  for (double& weight : second) weight = 1 + jitter.next();
  Entries keys;
  for (int i = 0; i < w_.rows(); ++i) {
    if (w_.row_length(i) < 2) continue;
    w_.get_row(i, row_);
    limiter_.tick(size_of(row_));
    const double key = dot(line_of(row_), first) / dot(line_of(row_), second);
    if (std::isfinite(key)) keys.push_back({i, key});
  }
  std::stable_sort(keys.begin(), keys.end(), [](Entry a, Entry b) { return a.value < b.value; });
  for (int k = 1, leader = 0; k < size_of(keys); ++k) {
    const int kept = keys[leader].index;
    const int other = keys[k].index;
    if (keys[k].value - keys[leader].value > tol::kSameKey * std::abs(keys[k].value) ||
        w_.row_length(kept) != w_.row_length(other)) {
      leader = k;
      continue;
    }
    w_.get_row(kept, row_);
    w_.get_row(other, scratch_);
    sort_by_index(row_);
    sort_by_index(scratch_);
    const double ratio = scratch_[0].value / row_[0].value;
    const auto matches = [&](Entry a, Entry b) {
      return a.index == b.index &&
             std::abs(ratio * a.value - b.value) <= tol::kParallelEntry * std::abs(b.value);
    };
    if (std::equal(row_.begin(), row_.end(), scratch_.begin(), matches))
      merge_rows(kept, other, ratio);
  }
}

void Presolver::merge_rows(int kept, int removed, double ratio) {
  const Interval own = limits(kept);
  const Interval other = divided(limits(removed), ratio);
  double lower = std::max(own.from, other.from);
  const double upper = std::min(own.to, other.to);
  infeasible_ |= lower > upper + tol::kFeasible * (1 + std::abs(upper));
  if (upper - lower < tol::kSameLimits * std::abs(upper)) lower = upper;
  postsolve_.add(
      Postsolve::ParallelRow{kept, removed, ratio, other.from > own.from, other.to < own.to});
  w_.set_limits(kept, lower, upper);
  w_.remove_row(removed);
}

}  // namespace optimlab::linear
