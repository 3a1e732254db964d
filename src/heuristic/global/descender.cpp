#include "heuristic/global/descender.h"

#include "heuristic/neighbourhood.h"

namespace optimlab::heuristic {

namespace {
using Care = LocalSolver::Care;

// SQP works with dense matrices.
constexpr std::size_t kMostConstrainedReals = 300;
constexpr std::size_t kMostExchangedWholes = 30;
constexpr int kMostStillSteps = 3;
constexpr double kFinishingReach = 1e-3;
}  // namespace

Descender::Descender(const Context& context, const GlobalSettings& settings)
    : space_(context.space),
      scorer_(context.scorer),
      random_(context.random),
      projection_(settings.projection),
      noisy_(settings.noisy),
      optima_(space_, scorer_) {
  for (Index i = 0; i < space_.size(); ++i) {
    if (space_.width(i) > 0) (space_.is_whole(i) ? wholes_ : reals_).push_back(i);
  }
  const bool too_large = scorer_.constrained() && reals_.size() > kMostConstrainedReals;
  if (!settings.local_solver || reals_.empty() || noisy_ || too_large) return;
  solver_ = settings.local_solver(reals_, [this](const Vector& x) {
    probe_ = x;
    return scorer_.score(probe_).f;
  });
}

bool Descender::is_still(const Vector& from, const Vector& to) const {
  return std::all_of(reals_.begin(), reals_.end(), [&](Index i) {
    const double size = std::max(std::abs(to[i]), kSamePlace * space_.width(i));
    return std::abs(to[i] - from[i]) <= kStillStep * size;
  });
}

// Whether it came to rest.
bool Descender::slide(Candidate& point, double reach, double level, Care care) {
  if (!has_derivatives()) return true;
  if (!std::isfinite(point.score.f)) return false;
  const bool constrained = scorer_.constrained();
  const auto n = static_cast<Index>(reals_.size());
  Index steps_left = (constrained ? 40 + 3 * n : 100 + 10 * n) * (care == Care::Quick ? 1 : 4);
  const double wanted = constrained ? kInfinity : std::max(level, optima_.threshold());
  Point at{point.x, point.score.f};
  solver_->begin(at, reach, care);
  bool at_rest = false;
  int still = 0;
  for (int hopeless = 0; steps_left > 0 && hopeless < 3 && !at_rest; --steps_left) {
    const double before = at.f;
    overhead_ += solver_->overhead();
    previous_ = at.x;
    const bool moved = solver_->advance(at);
    still = is_still(previous_, at.x) ? still + 1 : 0;
    at_rest = !moved || still == kMostStillSteps;
    hopeless = before - at.f < kHopelessGain * (at.f - wanted) ? hopeless + 1 : 0;
  }
  if (!constrained) {
    point = {std::move(at.x), {at.f, 0}};
    return at_rest;
  }
  projection_->just_inside(at.x);
  const Score score = scorer_.score(at.x);
  if (is_ahead(point.score, score)) return is_level(point.score, score, 0) && at_rest;
  point = {std::move(at.x), score};
  return at_rest;
}

bool Descender::take_if_ahead(Candidate& point) {
  const bool is_better = is_ahead(trial_.score, point.score);
  met_feasible_neighbour_ = !is_better && (met_feasible_neighbour_ || trial_.score.violation == 0);
  if (!is_better) return false;
  std::swap(point, trial_);
  return true;
}

bool Descender::step_whole(Candidate& point, Index i, double step, double reach) {
  const double to = std::clamp(point.x[i] + step, space_.lower[i], space_.upper[i]);
  if (to == point.x[i]) return false;
  space_.tick_point(scorer_.objective().limiter());
  trial_.x = point.x;
  trial_.x[i] = to;
  trial_.score = scorer_.score(trial_.x);
  if (reach > 0) slide(trial_, reach, point.score.f, Care::Quick);
  return take_if_ahead(point);
}

// Steps that double while they help. With a `reach`, the real variables follow each.
void Descender::step_wholes(Candidate& point, double reach) {
  const auto count = static_cast<Index>(wholes_.size());
  if (count == 0) return;
  for (Index k = random_.below(count), idle = 0; idle < count; k = (k + 1) % count) {
    ++idle;
    for (double step : {1.0, -1.0}) {
      for (; step_whole(point, wholes_[k], step, reach); step *= 2) idle = 0;
      if (idle == 0) break;
    }
  }
}

void Descender::reorder(Candidate& point) {
  const Index n = space_.size();
  for (Index i = random_.below(n), idle = 0; idle < n; i = (i + 1) % n) {
    ++idle;
    for (Index j = 0; j < n; ++j) {
      for (const MoveKind kind : {MoveKind::Insert, MoveKind::Swap, MoveKind::TwoOpt}) {
        if (j == i || (kind != MoveKind::Insert && j < i + 2)) continue;
        space_.tick_point(scorer_.objective().limiter());
        trial_.x = point.x;
        rearrange(kind, trial_.x.data(), i, j);
        trial_.score = scorer_.score(trial_.x);
        if (take_if_ahead(point)) idle = 0;
      }
    }
  }
}

// Under constraints a single step is often infeasible, and so says little. Returns whether one
// step up in one variable and down in another has helped.
bool Descender::exchange_wholes(Candidate& point) {
  if (!scorer_.constrained() || wholes_.size() > kMostExchangedWholes) return false;
  bool helped = false;
  for (const Index up : wholes_) {
    for (const Index down : wholes_) {
      for (double step = 1; up != down; step *= 2) {
        if (point.x[up] + step > space_.upper[up] || point.x[down] - step < space_.lower[down])
          break;
        space_.tick_point(scorer_.objective().limiter());
        trial_.x = point.x;
        trial_.x[up] += step;
        trial_.x[down] -= step;
        trial_.score = scorer_.score(trial_.x);
        if (!take_if_ahead(point)) break;
        helped = true;
      }
    }
  }
  return helped;
}

void Descender::list(const Candidate& point) {
  if (!optima_.has_room_for(point.score)) return;
  optima_.add(point, origin_,
              has_derivatives() ? solver_->is_stationary() : met_feasible_neighbour_);
}

void Descender::descend(Candidate& point, double reach, double level) {
  if (!can_descend()) return;
  origin_ = point.x;
  met_feasible_neighbour_ = false;
  if (space_.kind == Space::Kind::Permutation) {
    reorder(point);
  } else if (!has_derivatives()) {
    do {
      step_wholes(point, 0);
    } while (point.score.feasible() && exchange_wholes(point));
  } else if (!slide(point, reach, level, Care::Quick) || !wholes_.empty()) {
    // In a mix, only finish() makes sure that no step of a whole number helps.
    return;
  }
  list(point);
}

void Descender::finish(Candidate& point) {
  if (noisy_) return;
  origin_ = point.x;
  if (space_.kind == Space::Kind::Permutation) {
    reorder(point);
  } else {
    if (!wholes_.empty()) slide(point, kFinishingReach, kInfinity, Care::Quick);
    step_wholes(point, has_derivatives() ? kFinishingReach : 0);
    if (!slide(point, kFinishingReach, kInfinity, Care::Thorough)) return;
  }
  list(point);
}

}  // namespace optimlab::heuristic
