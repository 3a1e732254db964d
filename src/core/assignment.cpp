#include "core/assignment.h"

#include <algorithm>
#include <utility>

namespace optimlab {

Assignment::Assignment(int rows, int columns, std::function<Options(int)> options_of,
                       Limiter& limiter)
    : options_of_(std::move(options_of)),
      limiter_(limiter),
      column_of_(rows, kFree),
      row_of_(columns, kFree),
      row_prices_(rows),
      column_prices_(columns),
      distances_(columns, kInfinity),
      reached_by_(columns) {}

// Dijkstra's method on costs less prices. Only the first row's can be negative.
const std::vector<Assignment::Choice>& Assignment::add(int row) {
  for (const int column : reached_) distances_[column] = kInfinity;
  reached_.clear();
  open_.clear();
  heap_.clear();
  settled_.clear();
  path_.clear();
  goal_ = kFree;
  goal_distance_ = kInfinity;
  const Options options = options_of_(row);
  dense_ = Index{8} * options.count >= static_cast<Index>(row_of_.size());
  scan(row, options, 0);
  for (int column = settle_nearest(); column != kFree; column = settle_nearest()) {
    settled_.emplace_back(std::exchange(distances_[column], -kInfinity), column);
    scan(row_of_[column], options_of_(row_of_[column]), settled_.back().first);
  }
  if (goal_ != kFree) reassign(row);
  return path_;
}

// Takes the nearest open column off its list, unless a free one is as near.
int Assignment::settle_nearest() {
  while (!heap_.empty() && heap_.front().first < goal_distance_) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    const auto [distance, column] = heap_.back();
    heap_.pop_back();
    if (distance == distances_[column]) return column;
  }
  limiter_.tick(static_cast<Index>(open_.size()));
  int* nearest = nullptr;
  double least = goal_distance_;
  for (int& column : open_) {
    if (distances_[column] >= least) continue;
    least = distances_[column];
    nearest = &column;
  }
  if (nearest == nullptr) return kFree;
  const int column = std::exchange(*nearest, open_.back());
  open_.pop_back();
  return column;
}

void Assignment::scan(int row, const Options& options, double distance) {
  options_seen_ += options.count;
  limiter_.tick(Index{4} * options.count + 20);
  const double base = distance - row_prices_[row];
  for (int option = 0; option < options.count; ++option) {
    const int column = options.columns[option];
    const double offer = base + (options.costs[option] - column_prices_[column]);
    if (offer >= std::min(goal_distance_, distances_[column])) continue;
    reached_by_[column] = {row, option};
    if (row_of_[column] == kFree) {
      goal_ = column;
      goal_distance_ = offer;
      continue;
    }
    if (std::exchange(distances_[column], offer) == kInfinity) {
      reached_.push_back(column);
      if (dense_) open_.push_back(column);
    }
    if (dense_) continue;
    heap_.emplace_back(offer, column);
    std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
  }
}

void Assignment::reassign(int row) {
  row_prices_[row] = goal_distance_;
  for (const auto& [distance, column] : settled_) {
    const double shift = std::max(goal_distance_ - distance, 0.0);
    column_prices_[column] -= shift;
    row_prices_[row_of_[column]] += shift;
  }
  for (int column = goal_; column != kFree;) {
    const Choice choice = reached_by_[column];
    path_.push_back(choice);
    row_of_[column] = choice.row;
    column = std::exchange(column_of_[choice.row], column);
  }
  std::reverse(path_.begin(), path_.end());
}

}  // namespace optimlab
