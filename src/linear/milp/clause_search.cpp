#include "linear/milp/clause_search.h"

#include "linear/milp/grid.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr double kWidestNarrowSpan = 64;
constexpr Index kConflictsPerRestart = 50;
constexpr double kActivityGrowth = 1.05;
constexpr double kLargestBump = 1e100;
constexpr double kFocusMemory = 0.995;

// 1, 1, 2, 1, 1, 2, 4, ...: the lengths of Luby, Sinclair and Zuckerman, for k from 1.
Index luby(Index k) {
  for (;;) {
    Index power = 1;
    while (2 * power - 1 < k) power *= 2;
    if (k == 2 * power - 1) return power;
    k -= power - 1;
  }
}

}  // namespace

ClauseSearch::ClauseSearch(const Model& model, Task task)
    : task_(std::move(task)),
      cost_(model.cost),
      offset_(model.offset),
      objective_step_(objective_step(model)),
      domain_(model, task_.limiter, true),
      analysis_(domain_, task_.limiter),
      aims_(model.columns()),
      is_narrow_(model.columns()),
      activity_(model.columns()),
      place_(model.columns(), -1) {
  for (int j = 0; j < model.columns(); ++j) {
    is_exact_ = is_exact_ && model.integer[j];
    aims_[j] = model.cost[j] < 0 ? model.upper[j] : model.lower[j];
    is_narrow_[j] = model.integer[j] && model.upper[j] - model.lower[j] <= kWidestNarrowSpan;
    if (model.integer[j] && !is_narrow_[j]) wide_.push_back(j);
    enlist(j);
  }
}

void ClauseSearch::run(Index work) {
  const Index last_work = task_.limiter.work() + work;
  restart();
  while (!is_over_ && task_.limiter.work() < last_work) {
    if (!domain_.propagate()) {
      note_conflict();
    } else if (conflicts_left_ <= 0) {
      restart();
    } else if (const int j = next_column(); j >= 0) {
      domain_.tighten(choice_for(j));
    } else {
      offer_point();
    }
  }
}

void ClauseSearch::restart() {
  go_back_to(0);
  domain_.limit_objective(task_.incumbent.cutoff(objective_step_, offset_));
  is_over_ = !domain_.propagate();
  if (is_over_) return;
  domain_.commit();
  domain_.forget_clauses(static_cast<int>(std::min<Index>(4000 + 10 * restarts_, 100000)));
  conflicts_left_ = kConflictsPerRestart * luby(++restarts_);
  guide_.refresh(task_);
  keeps_to_guide_ = guide_.exists();
  if (!keeps_to_guide_) return;
  for (int j = 0; j < size_of(aims_); ++j) {
    if (is_narrow_[j]) aims_[j] = std::round(guide_[j]);
  }
  task_.limiter.tick(Index{3} * size_of(aims_));
}

void ClauseSearch::go_back_to(int level) {
  const std::vector<Domain::Change>& trail = domain_.trail();
  int mark = domain_.mark();
  for (; mark > 0 && trail[mark - 1].level > level; --mark) {
    const int j = trail[mark - 1].bound.column;
    if (!keeps_to_guide_ && is_narrow_[j] && domain_.is_fixed(j)) aims_[j] = domain_.lower()[j];
    enlist(j);
  }
  next_wide_ = 0;
  domain_.undo_to(mark);
}

void ClauseSearch::back_jump(bool learned) {
  --conflicts_left_;
  if (!learned) is_exact_ = false;
  is_over_ = !learned || domain_.level() == 0;
  go_back_to(analysis_.asserting_level());
}

void ClauseSearch::note_conflict() {
  const int level = domain_.level();
  const bool learned = analysis_.learn_from_failure(std::numeric_limits<int>::max());
  for (const int j : analysis_.involved()) {
    activity_[j] += bump_;
    if (place_[j] >= 0) sift_up(place_[j]);
  }
  bump_ *= kActivityGrowth;
  if (bump_ > kLargestBump) {
    for (double& activity : activity_) activity /= bump_;
    bump_ = 1;
  }
  focus_ = kFocusMemory * focus_ + (1 - kFocusMemory) * (1 - analysis_.levels() / (level + 1.0));
  back_jump(learned);
}

// -1 if all integers are fixed.
int ClauseSearch::next_column() {
  while (!heap_.empty() && domain_.is_fixed(heap_[0])) drop_top();
  if (!heap_.empty()) return heap_[0];
  while (next_wide_ < size_of(wide_) && domain_.is_fixed(wide_[next_wide_])) ++next_wide_;
  return next_wide_ < size_of(wide_) ? wide_[next_wide_] : -1;
}

BoundChange ClauseSearch::choice_for(int j) const {
  const double lower = domain_.lower()[j];
  const double upper = domain_.upper()[j];
  double aim = std::clamp(aims_[j], lower, upper);
  if (std::abs(aim) > tol::kLargestDerivedBound) aim = std::clamp(0.0, lower, upper);
  return {j, aim < upper, aim};
}

// A point that the rows let pass and the incumbent does not shows that the two disagree, so nothing
// can be proved after it.
void ClauseSearch::offer_point() {
  Numbers x(cost_.size());
  for (int j = 0; j < size_of(x); ++j)
    x[j] = std::clamp(0.0, domain_.lower()[j], domain_.upper()[j]);
  const double before = task_.incumbent.value();
  const double value = task_.offer(x);
  if (value == kInfinity) is_exact_ = false;
  back_jump(analysis_.learn_from_choices());
  if (value < before) conflicts_left_ = 0;
}

void ClauseSearch::enlist(int j) {
  if (!is_narrow_[j] || place_[j] >= 0) return;
  heap_.push_back(j);
  sift_up(size_of(heap_) - 1);
}

void ClauseSearch::sift_up(int place) {
  const int j = heap_[place];
  for (; place > 0 && activity_[heap_[(place - 1) / 2]] < activity_[j]; place = (place - 1) / 2) {
    heap_[place] = heap_[(place - 1) / 2];
    place_[heap_[place]] = place;
  }
  heap_[place] = j;
  place_[j] = place;
}

void ClauseSearch::drop_top() {
  place_[heap_[0]] = -1;
  const int last = heap_.back();
  heap_.pop_back();
  task_.limiter.tick(60);
  if (heap_.empty()) return;
  int place = 0;
  for (int child = 1; child < size_of(heap_); place = child, child = 2 * child + 1) {
    child += child + 1 < size_of(heap_) && activity_[heap_[child + 1]] > activity_[heap_[child]];
    heap_[place] = heap_[child];
    place_[heap_[place]] = place;
  }
  heap_[place] = last;
  sift_up(place);
}

}  // namespace optimlab::linear
