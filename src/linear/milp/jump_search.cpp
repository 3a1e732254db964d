#include "linear/milp/jump_search.h"

#include <utility>

#include "linear/milp/bound_change.h"
#include "linear/milp/grid.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kRowsPerRepair = 2;
constexpr int kJumpsPerRow = 40;
constexpr int kJumpsToEconomise = 60;
constexpr int kShortestBar = 2;
constexpr int kBarSpread = 4;
constexpr double kPriceMemory = 0.9;

}  // namespace

// Breaking a row at all costs as much as breaking it by one usual entry more.
double JumpSearch::Row::penalty(double at) const {
  const double violation = std::max(limits.from - at, at - limits.to);
  return violation > 0 ? weight * (1 + violation * unit) : 0;
}

void JumpSearch::Members::set(int k, bool is_member) {
  if (is_member == (place[k] >= 0)) return;
  if (is_member) {
    place[k] = size_of(list);
    list.push_back(k);
    return;
  }
  list[place[k]] = list.back();
  place[list.back()] = place[k];
  list.pop_back();
  place[k] = -1;
}

JumpSearch::JumpSearch(const Model& model, Task task)
    : model_(model),
      by_row_(model.by_column.transposed(model.rows(), &task.limiter)),
      objective_step_(objective_step(model)),
      task_(std::move(task)),
      x_(model.columns()),
      rows_(model.rows()),
      violated_(model.rows()),
      cheapenable_(model.columns()),
      moved_at_(model.columns()),
      barred_until_(model.columns()),
      rose_(model.columns()) {
  for (int j = 0; j < model.columns(); ++j) x_[j] = std::clamp(0.0, model.lower[j], model.upper[j]);
  for (int i = 0; i < model.rows(); ++i) {
    double total = 0;
    for (const Entry& entry : by_row_[i]) total += std::abs(entry.value);
    rows_[i].limits = {model.row_lower[i] - tol::kPrimal, model.row_upper[i] + tol::kPrimal};
    rows_[i].unit = total > 0 ? by_row_[i].size() / total : 1;
  }
}

void JumpSearch::start_from_guide() {
  for (int j = 0; j < model_.columns(); ++j) {
    x_[j] = std::clamp(model_.integer[j] ? std::round(guide_[j]) : guide_[j], model_.lower[j],
                       model_.upper[j]);
  }
}

// Running sums drift.
void JumpSearch::recount() {
  for (int i = 0; i < model_.rows(); ++i) {
    rows_[i].activity = dot(by_row_[i], x_);
    violated_.set(i, rows_[i].penalty(rows_[i].activity) > 0);
  }
  for (int j = 0; j < model_.columns(); ++j) note_room(j);
  value_ = model_.objective(x_);
  task_.limiter.tick(Index{3} * by_row_.nonzeros());
}

// Only the best point of a run is offered, since checking one costs as much as many jumps.
void JumpSearch::run(Index work) {
  const Index last_work = task_.limiter.work() + work;
  if (guide_.refresh(task_)) start_from_guide();
  recount();
  aim_ = task_.incumbent.cutoff(objective_step_, model_.offset);
  Numbers best;
  while (task_.limiter.work() < last_work) {
    ++steps_;
    if (value_ <= aim_ && violated_.list.empty()) {
      best = x_;
      unticked_ += model_.columns();
      aim_ = value_ - std::max(objective_step_ / 2, tol::kLeastJumpGain * (1 + std::abs(value_)));
    }
    if (value_ <= aim_) {
      repair();
    } else if (cheapenable_.list.empty()) {
      break;
    } else {
      economise();
    }
    task_.limiter.tick(std::exchange(unticked_, 0) + 50);
  }
  if (best.empty()) return;
  task_.offer(best);
  guide_.refresh(task_);
}

double JumpSearch::gain_of(int j, double to) {
  const double shift = to - x_[j];
  double gain = 0;
  for (const auto [i, entry] : model_.by_column[j]) {
    const Row& row = rows_[i];
    gain += row.penalty(row.activity) - row.penalty(row.activity + entry * shift);
  }
  unticked_ += 15 + Index{4} * model_.by_column[j].size();
  return gain;
}

// Of equals, the variable that has waited longest goes.
void JumpSearch::consider(Jump jump, Jump& best) const {
  if (jump.score > best.score || (jump.score == best.score && best.column >= 0 &&
                                  moved_at_[jump.column] < moved_at_[best.column]))
    best = jump;
}

bool JumpSearch::is_barred(int j, double to) const {
  return to == x_[j] || std::abs(to) > tol::kLargestDerivedBound ||
         (steps_ <= barred_until_[j] && (to > x_[j]) != (rose_[j] != 0));
}

// The jumps that just mend a violated row, or go as far as their bounds allow.
void JumpSearch::consider_row(int i, Jump& best) {
  const Line line = by_row_[i];
  const double activity = rows_[i].activity;
  const double lack = std::clamp(activity, model_.row_lower[i], model_.row_upper[i]) - activity;
  const bool samples = line.size() > kJumpsPerRow;
  int k = samples ? jitter_.below(line.size()) : 0;
  for (int seen = 0, tried = 0; seen < line.size() && tried < kJumpsPerRow; ++seen) {
    const auto [j, entry] = line.first[k];
    if (++k == line.size()) k = 0;
    unticked_ += 6;
    if (x_[j] == (lack * entry > 0 ? model_.upper[j] : model_.lower[j])) continue;
    double to = x_[j] + lack / entry;
    if (model_.integer[j])
      to = to > x_[j] ? std::ceil(to - tol::kWholeSlack) : std::floor(to + tol::kWholeSlack);
    to = std::clamp(to, model_.lower[j], model_.upper[j]);
    if (is_barred(j, to)) continue;
    ++tried;
    consider({j, to, gain_of(j, to) - price_ * model_.cost[j] * (to - x_[j])}, best);
  }
}

void JumpSearch::repair() {
  const int count = size_of(violated_.list);
  Jump best;
  for (int k = 0, first = jitter_.below(count); k < std::min(count, kRowsPerRepair); ++k)
    consider_row(violated_.list[(first + k * (count / kRowsPerRepair)) % count], best);
  if (best.column >= 0) make(best);
  if (best.score > 0 && aim_ == kInfinity) return;
  for (const int i : violated_.list) ++rows_[i].weight;
  unticked_ += Index{2} * size_of(violated_.list);
}

// Saves where it does the least harm for each unit saved, which also sets the price of spending.
void JumpSearch::economise() {
  const int count = size_of(cheapenable_.list);
  Jump best;
  for (int k = 0; k < std::min(count, kJumpsToEconomise); ++k) {
    const int j = cheapenable_.list[count > kJumpsToEconomise ? jitter_.below(count) : k];
    const double cost = model_.cost[j];
    double shift = (value_ - aim_) / std::abs(cost);
    shift = model_.integer[j] ? std::ceil(shift) : shift + tol::kLeastBoundGain;
    const double to =
        std::clamp(x_[j] - std::copysign(shift, cost), model_.lower[j], model_.upper[j]);
    if (!is_barred(j, to)) consider({j, to, gain_of(j, to) / (cost * (x_[j] - to))}, best);
  }
  if (best.column < 0) {
    if (!violated_.list.empty()) repair();
    return;
  }
  price_ = kPriceMemory * price_ + (1 - kPriceMemory) * std::max(-best.score, 0.0);
  make(best);
}

void JumpSearch::make(const Jump& jump) {
  const int j = jump.column;
  const double shift = jump.to - std::exchange(x_[j], jump.to);
  for (const auto [i, entry] : model_.by_column[j]) {
    Row& row = rows_[i];
    row.activity += entry * shift;
    violated_.set(i, row.activity < row.limits.from || row.activity > row.limits.to);
  }
  value_ += model_.cost[j] * shift;
  note_room(j);
  moved_at_[j] = steps_;
  barred_until_[j] = steps_ + kShortestBar + jitter_.below(kBarSpread);
  rose_[j] = shift > 0;
  unticked_ += Index{8} * model_.by_column[j].size();
}

void JumpSearch::note_room(int j) {
  const double cost = model_.cost[j];
  cheapenable_.set(j, cost != 0 && x_[j] != (cost > 0 ? model_.lower[j] : model_.upper[j]));
}

}  // namespace optimlab::linear
