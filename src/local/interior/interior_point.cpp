#include "local/interior/interior_point.h"

#include <algorithm>
#include <utility>

#include "local/interior/audit.h"
#include "local/interior/tolerances.h"
#include "local/tolerances.h"
#include "verify/kkt_claim.h"

namespace optimlab {

namespace {

constexpr int kMostFreshStarts = 3;
constexpr int kMostSearchesForFeasibility = 30;
// Up to these sizes, the dense verification costs little beside the run.
constexpr Index kMostDenseVariables = 100;
constexpr Index kMostDenseRows = 300;

Outcome stalled(const char* message) { return {Status::Stalled, message}; }

}  // namespace

InteriorPoint::InteriorPoint(Constrained& problem, ModelPrograms programs, Point start,
                             const Vector& start_values, bool only_for_kinks)
    : user_(problem),
      objective_(problem.objective()),
      programs_(std::move(programs)),
      start_(std::move(start)),
      only_for_kinks_(only_for_kinks),
      shown_(start_) {
  const Vector broken = violations(start_values, problem.equalities());
  violation_ = broken.size() == 0 ? 0 : broken.maxCoeff();
  was_feasible_ = feasible_ = violation_ == 0;
}

bool InteriorPoint::give_up(Outcome outcome) {
  outcome_ = std::move(outcome);
  return false;
}

bool InteriorPoint::prepare() {
  Limiter& limiter = objective_.limiter();
  const Index n = start_.x.size();
  programs_.maximize = objective_.maximizing();
  programs_.lower = Vector::NullaryExpr(n, [&](Index j) { return objective_.box().lower(j); });
  programs_.upper = Vector::NullaryExpr(n, [&](Index j) { return objective_.box().upper(j); });
  smooth_ = smooth_kinks(programs_, start_.x, limiter);
  if (only_for_kinks_ && !smooth_) return give_up(stalled("There is no kink to rewrite."));

  interior::SparseProblem::Statement statement{
      {programs_.objective, programs_.equality, programs_.inequality},
      user_.equalities(),
      objective_.sign(),
      programs_.lower,
      programs_.upper,
      start_.x};
  if (smooth_) {
    statement.programs = {&smooth_->objective, &smooth_->equality, &smooth_->inequality};
    statement.lower = smooth_->lower;
    statement.upper = smooth_->upper;
    statement.start = smooth_->start;
  }
  std::vector<const Program*>& programs = statement.programs;
  programs.erase(std::remove(programs.begin(), programs.end(), nullptr), programs.end());
  problem_.emplace(std::move(statement), limiter);
  if (feasible_) best_ = {problem_->start(), start_.f};
  kkt_.emplace(*problem_);
  setting_.emplace(Barrier::Setting{*problem_, *kkt_, [this] { objective_.count_evaluation(); }});
  for (const double room : {tol::kFirstRoom, tol::kLaterRoom}) {
    if (start_at(problem_->start(), room, kInfinity)) return true;
  }
  return nudge() ||
         give_up(stalled(
             "A function or its derivative is not finite just inside the bounds at the start; try "
             "another start, or bounds that keep x within the domain."));
}

bool InteriorPoint::start_at(const Vector& x, double room, double most_mu) {
  std::optional<interior::Sample> at =
      problem_->sample(interior::inside(*problem_, problem_->projected(x), room),
                       run_ ? &run_->point().at : nullptr);
  if (!at || !interior::LocalModel(*problem_, *at).is_finite) return false;

  run_ =
      std::make_unique<Barrier>(*setting_, Barrier::Goal::Optimum, *std::move(at), room, most_mu);
  restoration_.reset();
  return true;
}

// Off a tie, a saddle or a point where a constraint has no slope, further each time.
bool InteriorPoint::nudge() {
  const Vector x = run_ ? running().point().at.x : problem_->start();
  while (++nudges_ <= kMostFreshStarts) {
    Vector move = tol::kFirstNudge * std::pow(tol::kNudgeGrowth, nudges_ - 1) * problem_->sizes(x);
    for (Index j = 0; j < move.size(); ++j) move[j] *= interior::scattered(j, nudges_);
    for (const double side : {1.0, -1.0}) {
      if (start_at(x + side * move, tol::kFirstRoom, kInfinity)) return true;
    }
  }
  return false;
}

bool InteriorPoint::restore() {
  if (restoration_->advance() == Barrier::Progress::Moved) {
    if (run_->violation(restoration_->point()) <= tol::kRestoredShare * violation_to_mend_) {
      run_->resume(restoration_->point());
      restoration_.reset();
    }
    return true;
  }
  if (!was_feasible_ && interior::proves_infeasibility(*setting_, *restoration_)) {
    return give_up({Status::Infeasible,
                    "The constraints contradict each other or the bounds: no move brings them "
                    "nearer to holding."});
  }
  return nudge() || give_up(was_feasible_ ? kNoKktPoint : kNoFeasiblePoint);
}

// False once there is an outcome.
bool InteriorPoint::advance() {
  if (restoration_) return restore();
  const bool has_strayed =
      !was_feasible_ && restorations_ == 0 &&
      problem_->share(problem_->start(), run_->point().at.x) > tol::kInfeasibleGrowth;
  if (!has_strayed || !start_at(problem_->start(), tol::kFirstRoom, kInfinity)) {
    const Barrier::Progress progress = run_->advance();
    if (progress != Barrier::Progress::Blocked)
      return progress == Barrier::Progress::Moved || conclude();
  }
  if (++restorations_ > kMostSearchesForFeasibility)
    return give_up(was_feasible_ ? kNoKktPoint : kNoFeasiblePoint);
  violation_to_mend_ = run_->violation(run_->point());
  restoration_ = std::make_unique<Barrier>(*setting_, Barrier::Goal::Feasibility, run_->point().at,
                                           tol::kLaterRoom, kInfinity);
  return restore();
}

void InteriorPoint::visit(const Vector& x) {
  shown_.x = x.head(start_.x.size());
  shown_.f = objective_.value(shown_.x);
  shown_rows_ = user_.values(shown_.x);
  const Vector broken = violations(shown_rows_, user_.equalities());
  const Vector allowed = interior::allowed_violations(running().system().model());
  violation_ = broken.size() == 0 ? 0 : broken.maxCoeff();
  feasible_ = all_finite(shown_rows_) && std::isfinite(shown_.f) &&
              (broken.array() <= allowed.head(broken.size()).array()).all();
  was_feasible_ = was_feasible_ || feasible_;
}

bool InteriorPoint::agrees_with_user() {
  visit(run_->point().at.x);
  const double terms = run_->system().model().f_terms + run_->scale();
  return feasible_ && std::abs(shown_.f - run_->point().at.f) <= claims::kSameValue * terms;
}

// The barrier stops just short of the bounds that hold x, and of the zeros that abs() makes.
void InteriorPoint::snap() {
  const Point before = shown_;
  const Vector sizes = problem_->sizes(run_->point().at.x);
  Vector x = before.x;
  for (Index j = 0; j < x.size(); ++j) {
    const double lower = problem_->lower()[j];
    const double upper = problem_->upper()[j];
    for (const double target : {smooth_ ? std::clamp(0.0, lower, upper) : lower, lower, upper}) {
      if (std::abs(before.x[j] - target) <= tol::kSnappedShare * sizes[j]) x[j] = target;
    }
  }
  if (x == before.x) return;
  visit(x);
  if (!feasible_ || shown_.f > before.f + claims::kNegligibleFall * run_->scale()) visit(before.x);
}

// In the order of Sqp's. A constraint's dual counts as 0 if it is the smaller of dual and slack.
void InteriorPoint::certify() {
  const interior::Iterate& point = run_->point();
  const interior::LocalModel& model = run_->system().model();
  const Index equalities = problem_->equalities();
  const double typical = run_->scale() / static_cast<double>(problem_->slack_count() + 1);
  const auto dual = [&](Index slot, double unit) {
    const double own = point.multipliers[equalities + slot];
    return own * unit / typical > point.slacks[slot] / unit ? own : 0;
  };
  const Index n = start_.x.size();
  Matrix of_bounds = Matrix::Zero(problem_->variables(), 2);
  Index slot = problem_->inequalities();
  for (const interior::Bound& bound : problem_->bounds())
    of_bounds(bound.variable, bound.side > 0 ? 0 : 1) = dual(slot++, model.sizes[bound.variable]);
  const Vector imbalance = imbalance_of(*problem_, model, 1, point.multipliers);

  std::vector<double> all;
  for (Index i = 0; i < user_.size(); ++i)
    all.push_back(i < equalities ? point.multipliers[i] : dual(i - equalities, model.row_units[i]));
  for (const Index column : {0, 1}) {
    const double side = column == 0 ? 1 : -1;
    for (Index j = 0; j < n; ++j) {
      if (!std::isfinite((column == 0 ? programs_.lower : programs_.upper)[j])) continue;
      all.push_back(problem_->is_fixed(j) ? std::max(side * imbalance[j], 0.0)
                                          : of_bounds(j, column));
    }
  }
  certified_ = Eigen::Map<const Vector>(all.data(), static_cast<Index>(all.size()));
}

Finding InteriorPoint::verify_densely() {
  if (smooth_ || start_.x.size() > kMostDenseVariables || user_.size() > kMostDenseRows) return {};
  const Matrix hessian = user_.lagrangian_hessian(shown_, certified_.head(user_.size()));
  return verify_optimum(user_, {start_, shown_, hessian, certified_});
}

bool InteriorPoint::go_on_from(const Point& better) {
  const double fall = run_->point().at.f - better.f;
  const double mu = tol::kMuFactor * fall / static_cast<double>(problem_->slack_count() + 1);
  certified_.resize(0);
  return ++escapes_ <= claims::kMostEscapes && start_at(better.x, tol::kLaterRoom, mu);
}

bool InteriorPoint::conclude() {
  // The barrier can lead away from a good point, into a worse valley.
  const double clearly_lower = run_->point().at.f - claims::kClearlyLower * run_->scale();
  if (best_ && best_->f < clearly_lower && !std::exchange(went_back_, true) && go_on_from(*best_))
    return true;
  if (interior::derivatives_are_contradicted(*problem_, *run_)) {
    return nudge() || give_up(stalled("The derivatives of the branches taken here disagree with "
                                      "the values of the functions; "
                                      "`method = \"sqp\"` can go on by finite differences."));
  }
  if (!interior::meets_kkt_conditions(*problem_, *run_)) return nudge() || give_up(kNoKktPoint);
  if (!agrees_with_user()) return give_up(kNoKktPoint);
  snap();
  if (interior::falls_across_kinks(user_, shown_, *problem_, *run_))
    return nudge() || give_up(kNoKktPoint);
  certify();
  Finding finding = interior::probe_optimum(*setting_, *run_);
  if (finding.holds()) finding = verify_densely();
  if (finding.holds()) {
    outcome_ = kKktPoint;
    return true;
  }
  if (finding.better && go_on_from(*finding.better)) return true;
  is_futile_ = !finding.better && finding.kind != Finding::Unproven;
  if (finding.kind != Finding::Unproven) return give_up(withheld(finding));
  return nudge() || give_up(kSaddlePoint);
}

void InteriorPoint::watch_for_runaway(const Point& before) {
  const interior::Sample& at = running().point().at;
  if (feasible_ && (!best_ || at.f < best_->f)) best_ = {at.x, at.f};
  // Along a ray on which the constraints curve across, rounding limits x to steps of one length.
  const bool is_outward = feasible_ && shown_.f < before.f && shown_.x.norm() > before.x.norm() &&
                          problem_->share(problem_->start(), at.x) > tol::kFarGrowth;
  if (is_outward && ++outward_steps_ > tol::kMostOutwardSteps) throw Halt{runaway(objective_)};
}

Step InteriorPoint::step(const Point& current, Point& next) try {
  if (outcome_ || (!problem_ && !prepare())) return Step::Finished;
  check_for_runaway(objective_, start_, current);
  if (!advance()) return Step::Finished;
  if (!outcome_) visit(running().point().at.x);
  watch_for_runaway(current);
  next = shown_;
  return Step::Moved;
} catch (const structure::Obstacle& obstacle) {
  give_up({Status::Stalled,
           "The interior-point method cannot take one of the functions, since it " +
               obstacle.reason + "; `method = \"sqp\"` can, with up to 1,000 variables."});
  return Step::Finished;
}

}  // namespace optimlab
