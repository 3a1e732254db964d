#include "local/other_starts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "local/poles.h"
#include "local/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostForOtherStarts = 30;
constexpr std::size_t kSamplesPerVariable = 24;
constexpr int kDescentsPerRound = 4;
constexpr int kTrialSteps = 12;
constexpr int kFinalSteps = 150;
constexpr int kRoundsForPoorFit = 16;

// The evaluations of a search are those that this much work buys, but within these numbers.
constexpr double kSearchWork = 3e8;
constexpr double kFewestSearchEvaluations = 600;
constexpr double kMostSearchEvaluations = 60000;
constexpr double kCostlyEvaluationsPerVariable = 300;
// With more work than this in one value, only a poor fit is searched.
constexpr Index kMostWorkForRoutineSearch = 100000;

// The sum of squares that a constant leaves. A curve whose parameters are all but 0 is usually a
// constant, so its residuals show the response.
double variation_of(Objective& objective, const Point& start) {
  Residuals& residuals = *objective.residuals();
  const double given = residuals.variation.value_or(kNaN);
  if (!std::isnan(given)) return given;
  Vector response;
  const Vector tiny = Vector::Constant(start.x.size(), tol::kLeastScale);
  if (residuals.is_costly() || !residuals.values(tiny, response)) return start.f;
  const double variation = (response.array() - response.mean()).square().sum();
  return variation > 0 ? variation : start.f;
}

bool is_naive(const Vector& start) {
  return (start.array() == 0 || start.array().abs() == 1).all() ||
         (start.size() > 1 &&
          ((start.array() - start[0]).abs() <= tol::kSameFit * std::abs(start[0])).all());
}

bool is_boxed(const Box& box, Index variables) {
  for (Index j = 0; j < variables; ++j) {
    if (!std::isfinite(box.upper(j) - box.lower(j))) return false;
  }
  return true;
}

}  // namespace

bool deserves_other_starts(Objective& objective, const Point& start, const Point& end,
                           bool degenerate) {
  const Residuals* residuals = objective.residuals();
  if (residuals == nullptr || !(degenerate || residuals->variation)) return false;
  const double variation = variation_of(objective, start);
  const double unexplained = std::abs(end.f) / variation;
  if (std::abs(end.f) <= tol::kExactFit * std::min(variation, std::abs(start.f))) return false;
  if (degenerate || unexplained > 1) return true;
  if (!is_naive(start.x) && !is_boxed(objective.box(), end.x.size())) return false;
  const bool is_cheap = !residuals->is_costly() && objective.cost() <= kMostWorkForRoutineSearch;
  return unexplained > (is_cheap ? tol::kCloseFit : tol::kPoorFit);
}

OtherStarts::OtherStarts(Objective& objective, Separation& separation, const Point& start)
    : objective_(objective),
      separation_(separation),
      start_(start),
      sampler_(*objective.residuals(), objective.box(), start.x) {}

OtherStarts::Fit OtherStarts::judged(Point point, bool is_settled) {
  if (!std::isfinite(point.f)) return {};
  double handicap = is_settled ? 0 : tol::kUnsettledHandicap;
  if (has_pole_among_data(*objective_.residuals(), point.x)) handicap += tol::kPoleHandicap;
  const double score = point.f + handicap * std::abs(point.f);
  return {std::move(point), score, is_settled};
}

OtherStarts::Fit OtherStarts::descend(const Vector& x, int steps) {
  VariableProjection descent(objective_, separation_);
  Point point{x, objective_.value(x)};
  Point next;
  for (; steps > 0 && std::isfinite(point.f) && descent.advance(point, next); --steps) {
    std::swap(point, next);
    if (descent.has_settled() || !has_budget()) break;
  }
  return judged(std::move(point), descent.has_settled());
}

double OtherStarts::distance_from_start(const Vector& x) const {
  double distance = 0;
  for (Index j = 0; j < x.size(); ++j) {
    const double change = std::abs(x[j] - start_.x[j]) / objective_.magnitude(start_.x, j);
    distance += (x[j] * start_.x[j] < 0 ? 1 : 0) + change / (1 + change);
  }
  return distance;
}

// How fast the curve changes with the relative changes of its nonlinear variables.
double OtherStarts::sensitivity(const Vector& x) {
  Matrix jacobian;
  if (!objective_.residuals()->jacobian(x, jacobian)) return kInfinity;
  double sum = 0;
  for (const Index j : separation_.nonlinear()) sum += std::abs(x[j]) * safe_norm(jacobian.col(j));
  return sum;
}

// Of two fits that are as good, this prefers the slower of two aliased waves, and then the nearer
// to the start, as of two widths that differ in sign.
bool OtherStarts::is_plainer(const Vector& x, const Vector& other) {
  if (((x - other).array().abs() <= tol::kSameFit * x.array().abs()).all()) return false;
  const double ratio = sensitivity(x) / sensitivity(other);
  return std::abs(ratio - 1) > tol::kSameFit ? ratio < 1
                                             : distance_from_start(x) < distance_from_start(other);
}

// Descends from x, and tells whether that led to a clearly better fit.
bool OtherStarts::offer(const Vector& x) {
  Fit found = descend(x, kTrialSteps);
  if (!found.is_settled && found.point.f < best_.score) found = descend(found.point.x, kFinalSteps);
  const double margin =
      tol::kOtherStartGain * std::abs(best_.score) + tol::kExactFit * std::abs(variation_);
  has_many_valleys_ =
      has_many_valleys_ || (found.is_settled && std::abs(found.score - best_.score) > margin);
  const bool is_better = found.score < best_.score - margin;
  if (is_better ||
      (found.score <= best_.score + margin && is_plainer(found.point.x, best_.point.x)))
    best_ = std::move(found);
  return is_better;
}

Vector OtherStarts::sample(bool from_best) {
  const std::vector<Index>& variables = separation_.nonlinear();
  Vector x = from_best ? best_.point.x : start_.x;
  if (!from_best) {
    for (const Index j : variables) x[j] = sampler_.fresh(j);
    return x;
  }
  const auto any = [&] { return variables[sampler_.below(variables.size())]; };
  for (std::size_t changes = 1 + sampler_.below(2); changes > 0; --changes) {
    const Index j = any();
    // Terms of one kind, such as two peaks, have parameters of like size.
    x[j] = sampler_.uniform() < 0.7 ? sampler_.fresh(j) : sampler_.near(j, best_.point.x[any()]);
  }
  return x;
}

bool OtherStarts::run_round() {
  const std::size_t variables = separation_.nonlinear().size();
  bool has_improved = false;
  for (int descent = 0; descent < kDescentsPerRound && has_budget(); ++descent) {
    // A point beside the best one is low, but mostly leads back to it. So each kind has its turn.
    const bool from_best = descent % 2 == 1 && variables > 1;
    Point lowest{{}, kInfinity};
    for (std::size_t k = 0; k < kSamplesPerVariable * variables / (from_best ? 4 : 2); ++k) {
      Vector x = sample(from_best);
      const double sum = has_budget() ? separation_.project(x) : kInfinity;
      if (sum < lowest.f) lowest = {std::move(x), sum};
    }
    if (lowest.f < kInfinity && offer(lowest.x)) has_improved = true;
  }
  return has_improved;
}

// How many rounds without gain end the search. Runs of residuals of one sign show a lack of fit.
int OtherStarts::patience() {
  if (std::abs(best_.point.f) <= tol::kExactFit * std::abs(variation_)) return 0;
  const auto variables = static_cast<int>(separation_.nonlinear().size());
  if (!objective_.residuals()->variation) return 2;
  Vector left;
  if (!best_.is_settled ||
      best_.point.f > (has_many_valleys_ ? tol::kPoorFit : tol::kUselessFit) * variation_ ||
      !separation_.values(best_.point.x, left))
    return kRoundsForPoorFit;
  const Index pairs = left.size() - 1;
  const bool has_runs =
      left.head(pairs).dot(left.tail(pairs)) > tol::kSerialCorrelation * left.squaredNorm();
  // A break point has a local minimum between any two rows.
  const bool has_kinks =
      objective_.trust() == Trust::Kinked || objective_.trust() == Trust::Branched;
  return std::min((has_runs || has_kinks ? 4 : 1) * variables, kRoundsForPoorFit);
}

std::optional<Point> OtherStarts::lower_than(const Point& end, bool degenerate) {
  const auto variables = static_cast<Index>(separation_.nonlinear().size());
  if (variables > kMostForOtherStarts || (variables == 0 && !degenerate)) return std::nullopt;
  const Index work = objective_.cost() + objective_.squares() * end.x.size();
  const double allowed = objective_.residuals()->is_costly()
                             ? kCostlyEvaluationsPerVariable * static_cast<double>(end.x.size())
                             : std::clamp(kSearchWork / static_cast<double>(work),
                                          kFewestSearchEvaluations, kMostSearchEvaluations);
  last_evaluation_ =
      objective_.evaluations() + std::min(allowed, objective_.evaluations_left() / 2);
  variation_ = variation_of(objective_, start_);
  best_ = judged(end, !degenerate);
  if (degenerate) offer(end.x);
  offer(start_.x);
  for (int idle = 0; variables > 0 && has_budget() && idle < patience();)
    idle = run_round() ? 0 : idle + 1;

  const double wanted = end.f - tol::kOtherStartGain * std::abs(end.f);
  if (!(best_.point.f < wanted)) return std::nullopt;
  for (const Index j : separation_.nonlinear()) {
    Vector mirrored = best_.point.x;
    mirrored[j] = -mirrored[j];
    if (mirrored[j] * start_.x[j] > 0 && objective_.box().contains(mirrored)) offer(mirrored);
  }
  return best_.point.f < wanted ? std::optional(best_.point) : std::nullopt;
}

}  // namespace optimlab
