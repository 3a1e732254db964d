#include "local/sqp.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/factorizations.h"
#include "core/tolerances.h"
#include "local/tolerances.h"
#include "verify/curvature.h"
#include "verify/kkt_claim.h"
#include "verify/multipliers.h"

namespace optimlab {

namespace {

constexpr Index kMostForDifferencedHessian = 20;
constexpr int kMostNudges = 6;
constexpr int kStretchOfSteps = 100;
constexpr int kMostSlowSteps = 8;
constexpr int kMostRelaxedSteps = 30;

}  // namespace

Sqp::Sqp(Constrained& problem, const Point& start, Vector start_values)
    : problem_(problem),
      objective_(problem.objective()),
      start_(start),
      at_{start, std::move(start_values), {}, {}},
      learns_hessian_(!problem.is_exact() && start.x.size() > kMostForDifferencedHessian),
      multipliers_(Vector::Zero(problem.size())),
      weights_(Vector::Zero(problem.size())) {
  feasible_ = violations(at_.values, problem.equalities()).isZero(0);
}

Sqp::Candidate Sqp::candidate_at(Vector x) const {
  objective_.box().project(x);
  const double f = objective_.value(x);
  Vector values = problem_.values(x);
  return {{std::move(x), std::isfinite(f) && all_finite(values) ? f : kInfinity},
          std::move(values)};
}

void Sqp::linearise() {
  at_.gradient.resize(at_.point.x.size());
  objective_.gradient(at_.point, at_.gradient);
  at_.jacobian = problem_.jacobian(at_.point.x, at_.values);
  if (!all_finite(at_.gradient) || !at_.jacobian.allFinite()) {
    throw Halt{{Status::Diverged,
                "A derivative is not finite at the last point; try bounds that keep x within the "
                "domain, or another start."}};
  }
  judge_feasibility();
}

// A constraint holds if a negligible move would make it hold.
void Sqp::judge_feasibility() {
  const Vector broken = violations(at_.values, problem_.equalities());
  const Vector slack =
      claims::kFeasibleShare *
      term_sizes(at_.jacobian, at_.point.x.cwiseAbs().cwiseMax(claims::kLeastFeasibleSize));
  violation_ = broken.size() == 0 ? 0 : broken.maxCoeff();
  feasible_ = (broken.array() <= slack.array() + claims::kRoundingViolation).all();
  for (Index i = 0; feasible_ && i < broken.size(); ++i) {
    const double rounding =
        claims::kFeasibleShare * (1 + at_.jacobian.row(i).cwiseAbs().dot(at_.point.x.cwiseAbs()));
    feasible_ = broken[i] <= rounding ||
                problem_.is_within_reach(at_.point.x, i, at_.values[i], at_.jacobian.row(i));
  }
  if (feasible_ && (!best_ || at_.point.f < best_->point.f)) best_ = {at_.point, at_.values};
}

// BFGS with Powell's damping where differencing a Hessian would cost too much.
void Sqp::update_hessian(const Linearisation& before) {
  const Vector own = multipliers_.head(problem_.size());
  if (!learns_hessian_) {
    objective_.hessian(at_.point, hessian_);
    if (--plain_steps_left_ < 0 && !objective_.has_gradient())
      refine_derivatives(objective_, at_.point, at_.gradient, hessian_);
    hessian_ += problem_.constraint_hessian(at_.point.x, own);
    hessian_ = hessian_.unaryExpr([](double entry) { return std::isfinite(entry) ? entry : 0.0; });
    return;
  }
  const Index n = at_.point.x.size();
  const Vector s = at_.point.x - before.point.x;
  Vector y = at_.gradient - before.gradient + transposed_times(at_.jacobian - before.jacobian, own);
  if (hessian_.isZero(0)) {
    hessian_ = Matrix::Identity(n, n) * (s.dot(y) > 0 ? s.dot(y) / s.squaredNorm() : 0);
    return;
  }
  const Vector bent = times(hessian_, s);
  const double curvature = s.dot(bent);
  if (!(curvature > 0)) return;
  if (s.dot(y) < 0.2 * curvature) y = bent + 0.8 * curvature / (curvature - s.dot(y)) * (y - bent);
  const double rise = s.dot(y);
  for (Index j = 0; j < s.size(); ++j)
    hessian_.col(j) += y * y[j] / rise - bent * bent[j] / curvature;
}

void Sqp::move_to(Candidate candidate) {
  const Linearisation before = at_;
  at_.point = std::move(candidate.point);
  at_.values = std::move(candidate.values);
  linearise();
  update_hessian(before);
}

double Sqp::merit(double f, const Vector& values) const {
  return f == kInfinity ? f : f + weights_.dot(violations(values, problem_.equalities()));
}

std::optional<Sqp::Candidate> Sqp::improve() {
  SqpModel model(problem_, at_);
  model.set_curvature(hessian_, multipliers_, damping_);
  Vector values = at_.values;
  std::optional<QuadraticSolution> solution = model.solve(values);
  const bool too_far =
      solution && !feasible_ &&
      step_share(objective_, at_.point.x, solution->step) > tol::kLongestSqpStep / (1 + damping_) &&
      damping_ > tol::kFirstDamping;
  contradictory_ =
      contradictory_ || !solution || (too_far && relaxed_steps_ > kMostRelaxedSteps / 2);
  if (!solution || too_far) {
    values = model.reachable_values(std::max(damping_, tol::kFeltDamping));
    // With no way to mend the constraints, a step would only chase f, perhaps for ever.
    const double mendable =
        violations(values, problem_.equalities()).cwiseQuotient(model.row_lengths()).norm();
    const double broken =
        violations(at_.values, problem_.equalities()).cwiseQuotient(model.row_lengths()).norm();
    if (!feasible_ &&
        (mendable < tol::kLeastMendable * broken || ++relaxed_steps_ > kMostRelaxedSteps))
      return std::nullopt;
    if (!solution) model.set_curvature(hessian_, multipliers_, std::max(damping_, 10.0));
    solution = model.solve(values);
  }
  if (!solution) return std::nullopt;
  const Vector& step = solution->step;
  if ((step.array().abs() <= tol::kLeastSqpStep * at_.point.x.array().abs()).all())
    return std::nullopt;

  // Each weight has to outweigh its multiplier, and together they have to make the step descend.
  const Vector forces = solution->multipliers.head(problem_.size()).cwiseAbs();
  weights_ = (1.5 * forces).cwiseMax((weights_ + forces) / 2);
  const Vector mended = violations(at_.values, problem_.equalities()) -
                        violations(at_.values + times(at_.jacobian, step), problem_.equalities());
  const Vector units = model.row_lengths().cwiseInverse();
  const double lacking =
      1.2 * (at_.gradient.dot(step) + model.curvature_along(step) / 2) - weights_.dot(mended);
  if (!feasible_ && lacking > 0 && units.dot(mended) > 0)
    weights_ += lacking / units.dot(mended) * units;

  const Vector previous = std::exchange(multipliers_, solution->multipliers);
  const double before = damping_;
  std::optional<Candidate> found = search(model, step, values);
  // After a step that had to be cut, the model's multipliers are as doubtful as its step.
  if (damping_ > before && previous.size() == multipliers_.size())
    multipliers_ = (multipliers_.array() == 0).select(0, (previous + multipliers_) / 2);
  return found;
}

std::optional<Sqp::Candidate> Sqp::search(const SqpModel& model, const Vector& step,
                                          const Vector& values_used) {
  const Vector& x = at_.point.x;
  const double start = merit(at_.point.f, at_.values);
  const double promise =
      start - merit(at_.point.f + at_.gradient.dot(step), at_.values + times(at_.jacobian, step));
  const double share = step_share(objective_, x, step);
  const double noise =
      tol::kShortRounding * (std::abs(start) + weights_.dot(term_sizes(at_.jacobian, x)));
  const bool slow = share < (problem_.is_exact() ? tol::kSlowStep : tol::kRoughSlowStep) ||
                    promise <= (problem_.is_exact() ? 1 : tol::kDifferencedNoise) * noise;
  slow_steps_ = slow ? slow_steps_ + 3 : 0;
  const auto good = [&](const Candidate& candidate, double t) {
    return merit(candidate.point.f, candidate.values) <=
           start - tol::kSufficientFall * t * std::max(promise, 0.0) + noise;
  };

  Candidate candidate = candidate_at(x + step);
  // A curved constraint can spoil a fine step. Solving again with its true value there mends that.
  for (int correction = 0; correction < 3 && !good(candidate, 1) && candidate.point.f < kInfinity;
       ++correction) {
    const Vector bend = candidate.values - at_.values - times(at_.jacobian, candidate.point.x - x);
    if (!(bend.array().abs() > tol::kLeastCurvature * model.row_lengths().array()).any()) break;
    const std::optional<QuadraticSolution> corrected = model.solve(values_used + bend);
    if (!corrected || step_share(objective_, x, corrected->step - step) > share) break;
    candidate = candidate_at(x + corrected->step);
  }
  if (good(candidate, 1)) {
    damping_ = std::max(damping_ / 10, tol::kLeastDamping);
    return candidate;
  }
  for (double t = 0.5; t * share > tol::kLeastSqpStep; t *= t > 0.1 ? 0.5 : 0.2) {
    candidate = candidate_at(x + t * step);
    if (!good(candidate, t)) continue;
    damping_ =
        std::min(std::max(damping_, tol::kFeltDamping) * std::min(1 / t, 100.0), tol::kMostDamping);
    if (t * share < tol::kSlowCutStep) slow_steps_ += 3;
    return candidate;
  }
  return std::nullopt;
}

std::optional<Sqp::Candidate> Sqp::nudge(const Vector& direction, double share) const {
  const Vector step = share / step_share(objective_, at_.point.x, direction) * direction;
  std::optional<Candidate> best;
  for (const double side : {1.0, -1.0}) {
    Candidate candidate = candidate_at(at_.point.x + side * step);
    if (candidate.point.f == kInfinity || candidate.point.x == at_.point.x) continue;
    const auto broken = [&](const Candidate& c) {
      return violations(c.values, problem_.equalities()).sum();
    };
    if (!best || broken(candidate) < broken(*best) / 2) best = std::move(candidate);
  }
  return best;
}

Outcome Sqp::failure() const {
  if (best_) return kNoKktPoint;
  // Convex constraints allow no more than their linearisations do. An equality counts as the
  // inequality that it breaks, or as both if it holds.
  bool convex = contradictory_;
  for (Index i = 0; convex && i < at_.values.size(); ++i) {
    const Vector bends = symmetric_spectrum(problem_.constraint_hessian(
                                                at_.point.x, Vector::Unit(at_.values.size(), i)),
                                            objective_.limiter())
                             .values;
    const double noise =
        claims::kConstraintCurvatureNoise * (at_.jacobian.row(i).norm() + std::abs(at_.values[i]));
    const bool is_equality = i < problem_.equalities();
    const bool from_above = !is_equality || at_.values[i] > -noise;
    const bool from_below = is_equality && at_.values[i] < noise;
    convex =
        (!from_above || bends.minCoeff() >= -noise) && (!from_below || bends.maxCoeff() <= noise);
  }
  if (convex)
    return {Status::Infeasible,
            "The constraints contradict each other or the bounds: no move brings them nearer to "
            "holding."};
  return kNoFeasiblePoint;
}

std::optional<Sqp::Candidate> Sqp::escape(const Finding& finding) {
  if (!finding.better || ++escapes_ > claims::kMostEscapes) return std::nullopt;
  Candidate candidate = candidate_at(finding.better->x);
  if (candidate.point.f == kInfinity) return std::nullopt;
  contradictory_ = false;
  certified_.resize(0);
  return candidate;
}

// What was learnt from the coarse differences is forgotten with them.
bool Sqp::narrow_differences() {
  const Vector constraint_terms = term_sizes(at_.jacobian, objective_.magnitudes(at_.point.x));
  const double terms =
      std::abs(at_.point.f) + constraint_terms.dot(multipliers_.head(problem_.size()).cwiseAbs());
  if (escapes_ >= claims::kMostEscapes ||
      !narrow_coarse_differences(objective_, at_.point, scale_of_f(terms, start_.f - at_.point.f)))
    return false;
  ++escapes_;
  hessian_.setZero();
  plain_steps_left_ = 0;
  return true;
}

// The steps have run out. Either that is the end, or there is a point to go on from.
std::optional<Sqp::Candidate> Sqp::conclude() {
  if (problem_.drop_wrong_derivatives(at_.point) || narrow_differences()) {
    contradictory_ = false;
    return Candidate{at_.point, at_.values};
  }
  const Optimality report = examine(problem_, at_.point, claims::kKktShare);
  const bool may_nudge = ++nudges_ <= kMostNudges;
  feasible_ = feasible_ || (report.satisfied() && violation_ < claims::kKktViolation);
  if (feasible_ && best_ &&
      best_->point.f < at_.point.f - claims::kClearlyLower * (1 + std::abs(at_.point.f)) &&
      !std::exchange(went_back_, true)) {
    weights_ *= 100;
    return best_;
  }
  if (!feasible_ || !report.satisfied() || !report.smooth) {
    Vector oblique(at_.point.x.size());
    for (Index i = 0; i < oblique.size(); ++i)
      oblique[i] = objective_.magnitude(at_.point.x, i) *
                   std::cos(2.4 * static_cast<double>(i * nudges_ + nudges_));
    std::optional<Candidate> nudged;
    if (may_nudge && (!feasible_ || nudges_ <= 2))
      nudged = nudge(oblique, feasible_ ? tol::kNudgeShare : 0.02 * nudges_ * nudges_);
    if (nudged) return nudged;
    outcome_ = failure();
    if (best_) return std::nullopt;
    const Finding finding = verify_infeasibility(problem_, at_.point.x);
    if (!finding.holds()) outcome_ = kNoFeasiblePoint;
    return escape(finding);
  }
  if (report.falling > 0 && may_nudge) {
    const Spectrum spectrum = symmetric_spectrum(
        restricted_to(report.tangent, report.hessian, objective_.limiter()), objective_.limiter());
    return nudge(times(report.tangent, spectrum.vectors.col(0)), 0.05);
  }
  certified_ = report.multipliers;
  const KktRuling ruling = judge_kkt_point(problem_, start_, at_.point, at_.values, report);
  outcome_ = ruling.outcome;
  return escape(ruling.finding);
}

// Steps can zigzag across a kink for ever.
bool Sqp::is_fruitless() {
  lows_ = lows_.min(Eigen::Array2d(at_.point.f, violation_));
  if (++steps_ % kStretchOfSteps != 0) return false;
  const bool fruitful = lows_[0] < earlier_lows_[0] - claims::kClearlyLower * std::abs(lows_[0]) ||
                        lows_[1] < earlier_lows_[1] / 2;
  earlier_lows_ = lows_;
  lows_.setConstant(kInfinity);
  return !fruitful;
}

void Sqp::prepare() {
  if (at_.gradient.size() > 0) return;
  linearise();
  if (problem_.equalities() > 0)
    multipliers_.head(problem_.equalities()) = free_multipliers(
        at_.jacobian.topRows(problem_.equalities()), at_.gradient, objective_.limiter());
  update_hessian(at_);
}

bool Sqp::descend(Point& next) {
  prepare();
  std::optional<Candidate> candidate = slow_steps_ < kMostSlowSteps ? improve() : std::nullopt;
  if (!candidate || candidate->point.x == at_.point.x) return false;
  move_to(*std::move(candidate));
  next = at_.point;
  return true;
}

Sqp::Slopes Sqp::slopes() {
  prepare();
  const Vector& x = at_.point.x;
  Vector rest = at_.gradient;
  for (Index i = 0; i < problem_.size(); ++i) {
    const bool binds = at_.values[i] >= -tol::kBindingDistance * at_.jacobian.row(i).norm();
    if (binds || i < problem_.equalities())
      rest += multipliers_[i] * at_.jacobian.row(i).transpose();
  }
  const Box& box = objective_.box();
  for (Index j = 0; j < x.size(); ++j) {
    const double room = rest[j] > 0 ? x[j] - box.lower(j) : box.upper(j) - x[j];
    if (room <= tol::kBindingDistance) rest[j] = 0;
  }
  return {at_.gradient.lpNorm<Eigen::Infinity>(), rest.lpNorm<Eigen::Infinity>()};
}

Step Sqp::step(const Point& current, Point& next) {
  prepare();
  check_for_runaway(objective_, start_, current);
  std::optional<Candidate> candidate =
      slow_steps_ < kMostSlowSteps && !is_fruitless() ? improve() : std::nullopt;
  if (!candidate || candidate->point.x == current.x) {
    candidate = conclude();
    slow_steps_ = relaxed_steps_ = 0;
    damping_ = tol::kFirstDamping;
  }
  if (!candidate) return Step::Finished;
  move_to(*std::move(candidate));
  next = at_.point;
  return Step::Moved;
}

}  // namespace optimlab
