#include "heuristic/scorer.h"

#include <algorithm>
#include <numeric>

#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

Score Scorer::score_start(const Point& start) {
  const Score score{start.f, constrained() ? settings_.violation(start.x) : 0};
  if (memory_.active()) memory_.store(Memory::key_of(start.x.data(), start.x.size()), start.f);
  take_note(start.x.data(), start.x.size(), score);
  return score;
}

bool Scorer::admits(const Vector& x, Score& score) {
  score.violation = settings_.violation(x);
  if (score.violation == 0 || (penalises() && score.violation < kInfinity)) {
    rejected_in_a_row_ = 0;
    return true;
  }
  if (++rejected_in_a_row_ >= kMostRejected) {
    throw Halt{{Status::Stalled,
                "The constraints rejected 200,000 candidates in a row; try a "
                "`penalty` or a `repair`."}};
  }
  return false;
}

void Scorer::take_note(const double* x, Index size, const Score& score) {
  if (!std::isfinite(score.f)) return;
  least_violation_ = std::min(least_violation_, score.violation);
  if (score.violation == 0) {
    if (!(score.f >= best_.f)) {
      best_.x = Eigen::Map<const Vector>(x, size);
      best_.f = score.f;
    }
    return;
  }
  least_infeasible_f_ = std::min(least_infeasible_f_, score.f);
  if (settings_.weight == 0) {
    settings_.weight = std::clamp((score.f == 0 ? 1 : std::abs(score.f)) / score.violation,
                                  kLeastPenaltyWeight, kMostPenaltyWeight);
  }
}

double Scorer::value(const Vector& x) {
  if (!memory_.active()) return objective_.value(x);
  const Memory::Key key = Memory::key_of(x.data(), x.size());
  if (const Memory::Entry* known = memory_.recall(key)) return known->f;
  const double f = objective_.value(x);
  memory_.store(key, f);
  return f;
}

Score Scorer::score(Vector& x) {
  if (settings_.repair) x = settings_.repair(x);
  if (settings_.projection != nullptr) settings_.projection->onto_equalities(x);
  Score score;
  if (!constrained() || admits(x, score)) score.f = value(x);
  take_note(x.data(), x.size(), score);
  return score;
}

void Scorer::evaluate(const Matrix& points) {
  if (settings_.pool == nullptr || !settings_.pool->available()) {
    for (std::size_t k = 0; k < chosen_.size(); ++k) {
      point_ = points.col(chosen_[k]);
      values_[k] = objective_.sign() * objective_.value(point_);
    }
    return;
  }
  objective_.check_limits();
  const bool over_budget = objective_.evaluations_left() < static_cast<double>(chosen_.size());
  if (over_budget) chosen_.resize(static_cast<std::size_t>(objective_.evaluations_left()));
  settings_.pool->evaluate(points, chosen_, values_.data());
  if (over_budget) objective_.check_limits();
}

// Leaves in chosen_ the columns at which f has to be evaluated.
void Scorer::choose(const Matrix& points, Index count, std::vector<Score>& scores) {
  chosen_.clear();
  keys_.clear();
  twins_.clear();
  for (Index j = 0; j < count; ++j) {
    if (constrained()) point_ = points.col(j);
    if (constrained() && !admits(point_, scores[j])) continue;
    if (memory_.active()) {
      objective_.limiter().tick(points.rows());
      const Memory::Key key = Memory::key_of(points.col(j).data(), points.rows());
      if (const Memory::Entry* known = memory_.recall(key)) {
        if (known->awaited_at >= 0) twins_.emplace_back(j, known->awaited_at);
        scores[j].f = known->f;
        take_note(points.col(j).data(), points.rows(), scores[j]);
        continue;
      }
      memory_.await(key, j);
      keys_.push_back(key);
    }
    chosen_.push_back(j);
  }
}

void Scorer::score(Matrix& points, Index count, std::vector<Score>& scores) {
  resume();
  scores.assign(count, Score());
  if (settings_.repair && count > 0)
    points.leftCols(count) = settings_.repair(points.leftCols(count));
  for (Index j = 0; settings_.projection != nullptr && j < count; ++j) {
    point_ = points.col(j);
    settings_.projection->onto_equalities(point_);
    points.col(j) = point_;
  }
  choose(points, count, scores);
  values_.assign(chosen_.size(), kNaN);
  const auto collect = [&] {
    bool any = false;
    for (std::size_t k = 0; k < chosen_.size(); ++k) {
      Score& score = scores[chosen_[k]];
      score.f = objective_.sign() * values_[k];
      take_note(points.col(chosen_[k]).data(), points.rows(), score);
      any = any || std::isfinite(score.f);
    }
    for (const auto& [copy, original] : twins_) scores[copy].f = scores[original].f;
    return any;
  };
  try {
    if (!chosen_.empty()) evaluate(points);
    collect();
    for (std::size_t k = 0; k < keys_.size(); ++k) memory_.store(keys_[k], scores[chosen_[k]].f);
  } catch (const Halt& halt) {
    if (!collect()) throw;
    deferred_ = halt.outcome;
  } catch (...) {
    collect();
    throw;
  }
}

void Scorer::rank(const std::vector<Score>& scores, std::vector<Index>& order) {
  merits_.clear();
  for (const Score& score : scores) merits_.push_back(merit(score));
  order.resize(scores.size());
  std::iota(order.begin(), order.end(), 0);
  const auto ahead = [this](Index a, Index b) {
    return merits_[a] != merits_[b] ? merits_[a] < merits_[b] : a < b;
  };
  std::sort(order.begin(), order.end(),
            objective_.limiter().ticking(ahead, static_cast<Index>(order.size())));
}

bool Scorer::adapt(const Score& preferred, double rise, double fall) {
  if (!constrained() || settings_.handling != Handling::Adaptive) return false;
  const bool rises =
      least_violation_ < preferred.violation && settings_.weight < kMostPenaltyWeight;
  if (rises) settings_.weight *= rise;
  if (preferred.violation == 0 && least_infeasible_f_ < preferred.f &&
      settings_.weight > kLeastPenaltyWeight) {
    settings_.weight /= fall;
  }
  least_violation_ = least_infeasible_f_ = kInfinity;
  return rises;
}

}  // namespace optimlab::heuristic
