#include "linear/presolve/presolve.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostSweeps = 40;

double take_out(Entries& entries, int index) {
  const auto found =
      std::find_if(entries.begin(), entries.end(), [&](Entry e) { return e.index == index; });
  const double value = found->value;
  entries.erase(found);
  return value;
}

bool is_whole(double value) { return std::abs(value - std::round(value)) < tol::kWholeRatio; }

}  // namespace

std::optional<Presolved> presolve(Model model, Limiter& limiter) {
  return Presolver(std::move(model), limiter).run();
}

Presolver::Presolver(Model model, Limiter& limiter)
    : limiter_(limiter),
      most_work_(100000 + Index{200} * model.by_column.nonzeros()),
      w_(std::move(model), limiter),
      postsolve_(w_.rows(), w_.columns()),
      has_integers_(w_.has_integers()) {}

// Rules that lose nothing come first: a substitution or a tighter bound can hide a better one.
std::optional<Presolved> Presolver::run() {
  for (int j = 0; j < w_.columns(); ++j) tighten(j, bounds(j));
  sweep();
  substituting_ = true;
  for (int j = 0; j < w_.columns(); ++j) w_.mark_column(j);
  for (int round = 0; round < 3 && may_go_on(); ++round) {
    sweep();
    const Index before = w_.changes();
    if (may_go_on()) merge_parallel_rows();
    if (may_go_on()) fix_dominated_columns();
    if (w_.changes() == before) break;
  }
  if (has_integers_) {
    tightening_continuous_ = true;
    w_.mark_all_rows();
  }
  sweep();
  if (infeasible_) return std::nullopt;
  Model reduced = w_.extract(postsolve_.kept_rows, postsolve_.kept_columns, limiter_);
  return Presolved{std::move(reduced), std::move(postsolve_)};
}

void Presolver::sweep() {
  for (int pass = 0; pass < kMostSweeps; ++pass) {
    const Index before = w_.changes();
    for (int i = 0; i < w_.rows(); ++i) {
      if (w_.take_row_change(i) && may_go_on()) examine_row(i);
    }
    for (int j = 0; j < w_.columns(); ++j) {
      if (w_.take_column_change(j) && may_go_on()) examine_column(j);
    }
    if (w_.changes() == before) return;
  }
}

bool Presolver::may_go_on() {
  limiter_.tick(5 * (w_.work() - reported_work_) + 10);
  reported_work_ = w_.work();
  return !infeasible_ && w_.work() < most_work_;
}

void Presolver::tighten(int j, Interval to) {
  double lower = std::max(w_.lower[j], to.from);
  double upper = std::min(w_.upper[j], to.to);
  if (w_.integer[j]) {
    lower = std::ceil(lower - tol::kExact);
    upper = std::floor(upper + tol::kExact);
    infeasible_ |= lower > upper;
  }
  infeasible_ |= lower > upper + tol::kFeasible * (1 + std::abs(upper));
  if (upper - lower < tol::kSameBounds)
    lower = upper = std::min(lower == w_.lower[j] ? lower : upper, w_.upper[j]);
  if (!infeasible_ && lower == upper && lower < w_.lower[j] && !w_.integer[j])
    lower = upper = w_.lower[j];
  w_.set_bounds(j, lower, upper);
}

void Presolver::fix(int j, double value) {
  w_.get_column(j, scratch_);
  postsolve_.add(Postsolve::FixedColumn{j, value, w_.cost[j], postsolve_.keep(scratch_)});
  for (const auto [i, entry] : scratch_) w_.shift_limits(i, -entry * value);
  w_.offset += w_.cost[j] * value;
  w_.remove_column(j);
}

void Presolver::substitute(int i, int j) {
  w_.get_row(i, row_);
  w_.get_column(j, column_);
  const double pivot = take_out(row_, j);
  take_out(column_, i);
  const double rhs = w_.row_lower[i];
  const double cost = w_.cost[j];
  postsolve_.add(Postsolve::Substitution{i, j, pivot, rhs, cost, postsolve_.keep(row_),
                                         postsolve_.keep(column_)});
  w_.remove_row(i);
  w_.remove_column(j);
  for (const auto [other, entry] : column_) {
    const double multiple = -entry / pivot;
    w_.add_to_row(other, row_, multiple);
    w_.shift_limits(other, multiple * rhs);
  }
  for (const auto [k, entry] : row_) w_.add_cost(k, -cost * entry / pivot);
  w_.offset += cost * rhs / pivot;
}

// Spread over other variables, a huge cost would drown theirs. In a linear program the last pivots
// on the model itself mend that, but the search for integers has no such second look.
bool Presolver::is_penalty(int j, double pivot) const {
  return has_integers_ && std::abs(w_.cost[j]) > tol::kPenaltyRatio * std::abs(pivot);
}

// Whether equation i makes j whole whenever the other variables are.
bool Presolver::keeps_integrality(int i, int j, double pivot) {
  if (!w_.integer[j]) return true;
  if (!is_whole(w_.row_lower[i] / pivot)) return false;
  w_.get_row(i, scratch_);
  return std::all_of(scratch_.begin(), scratch_.end(), [&](Entry e) {
    return w_.integer[e.index] && std::abs(e.value / pivot) > 0.5 && is_whole(e.value / pivot);
  });
}

Interval Presolver::implied(int i, int j, double entry) {
  return w_.activity(i).implied(entry, w_.lower[j], w_.upper[j], limits(i));
}

}  // namespace optimlab::linear
