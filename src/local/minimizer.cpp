#include "local/minimizer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "local/nelder_mead.h"
#include "local/other_starts.h"
#include "local/quasi_newton.h"
#include "local/tolerances.h"
#include "local/trust_region.h"
#include "verify/fit_optimality.h"
#include "verify/local_curvature.h"
#include "verify/verification.h"

namespace optimlab {

namespace {

using Kind = Minimizer::Kind;

constexpr Index kMostForNewtonFirst = 12;
constexpr Index kMostForSimplex = 30;
constexpr Index kMostForKinkTest = 100;
constexpr int kPolishesBetweenStages = 3;
constexpr int kMostPolishes = 60;
constexpr int kMostKinkSteps = 300;
// A fit that takes more steps is creeping along a curved valley.
constexpr int kStepsBeforeProjection = 50;

std::vector<Kind> automatic_plan(const Objective& objective, Index n) {
  if (!affords_hessian(objective, n))
    return {Kind::Lbfgs, Kind::RescalingLbfgs, Kind::Lbfgs, Kind::RescalingLbfgs};
  if (objective.has_costly_hessian()) return {Kind::Bfgs, Kind::Newton};
  std::vector<Kind> plan;
  // With few squares for each variable, a dense Jacobian costs more than the steps that it saves.
  const Index squares = objective.squares();
  if (squares > 0 && squares * n <= 20000000 && (n <= 30 || squares >= 4 * n)) {
    plan = {Kind::LevenbergMarquardt, Kind::Newton, Kind::Bfgs};
  } else if (objective.has_gradient() && n <= kMostForNewtonFirst) {
    plan = {Kind::Newton, Kind::Bfgs};
  } else if (objective.has_gradient()) {
    plan = {Kind::Lbfgs, Kind::Bfgs, Kind::Newton};
  } else {
    plan = {Kind::Bfgs, Kind::Newton};
  }
  if (n <= kMostForSimplex) plan.push_back(Kind::NelderMead);
  return plan;
}

bool is_near_overflow(const Vector& x) {
  const Eigen::ArrayXd sizes = x.array().abs();
  return (sizes > tol::kLargestPlainNorm || (sizes > 0 && sizes < tol::kLeastPlainNorm)).any();
}

}  // namespace

Minimizer::Minimizer(Objective& objective, const Point& start, const std::string& method,
                     Steps& working)
    : objective_(objective), stage_working_(working), start_(start), automatic_(method == "auto") {
  static const std::map<std::string, std::vector<Kind>> kPlans = {
      {"bfgs", {Kind::Bfgs, Kind::Bfgs}},
      {"lbfgs", {Kind::Lbfgs, Kind::RescalingLbfgs}},
      {"newton", {Kind::Newton, Kind::Newton}},
      {"levenberg_marquardt", {Kind::LevenbergMarquardt, Kind::LevenbergMarquardt}},
      {"nelder_mead", {Kind::NelderMead, Kind::NelderMead}}};
  plan_ = automatic_ ? automatic_plan(objective, start.x.size()) : kPlans.at(method);
  const Residuals* residuals = objective.residuals();
  if (plan_[0] == Kind::LevenbergMarquardt && residuals != nullptr && residuals->is_costly() &&
      start.x.size() <= claims::kMostProbedAxes)
    set_frugality(Frugality::Forward);
  begin(0);
}

void Minimizer::begin(std::size_t position) {
  const Index n = start_.x.size();
  const Kind kind = plan_[position];
  stage_.reset();
  switch (kind) {
    case Kind::Bfgs:
      stage_ = std::make_unique<QuasiNewton>(objective_, dense_bfgs());
      break;
    case Kind::Lbfgs:
    case Kind::RescalingLbfgs:
      stage_ =
          std::make_unique<QuasiNewton>(objective_, limited_bfgs(n, kind == Kind::RescalingLbfgs));
      break;
    case Kind::Newton:
      stage_ = std::make_unique<TrustRegion>(objective_, false);
      break;
    case Kind::LevenbergMarquardt:
      if (projects_ && separation_) {
        stage_ = std::make_unique<VariableProjection>(objective_, *separation_);
      } else {
        stage_ = std::make_unique<TrustRegion>(objective_, true, frugality_ != Frugality::None);
      }
      break;
    case Kind::NelderMead:
      stage_ = std::make_unique<NelderMead>(objective_);
      break;
  }
  stage_->note_into(stage_working_);
  // A stage that is merely slow must not use up the steps that the next one needs.
  const Index allowance = kind == Kind::LevenbergMarquardt ? 5000
                          : kind == Kind::Newton           ? 300 + 3 * n
                                                           : 500 + 10 * n;
  steps_left_ = position + 1 < plan_.size() ? allowance : std::numeric_limits<Index>::max();
  position_ = position;
  polishes_ = 0;
  static const std::array<std::string, 6> kNames = {
      "BFGS", "L-BFGS", "L-BFGS", "trust-region Newton", "Levenberg-Marquardt", "Nelder-Mead"};
  note_method(kind == Kind::LevenbergMarquardt && projects_
                  ? "variable projection"
                  : kNames.at(static_cast<std::size_t>(kind)));
}

void Minimizer::note_method(const std::string& name) {
  if (std::count(used_.begin(), used_.end(), name) == 0) used_.push_back(name);
}

std::string Minimizer::name() const {
  std::string all = used_.front();
  for (std::size_t k = 1; k < used_.size(); ++k) all += ", then " + used_[k];
  return all;
}

// Null unless the plan is that of a fit, and one of moderate size.
Separation* Minimizer::separate(const Point& current) {
  if (!automatic_ || plan_[0] != Kind::LevenbergMarquardt ||
      !can_separate(objective_, current.x.size()))
    return nullptr;
  return separation_ ? &*separation_ : &separation_.emplace(objective_, start_.x, current.x);
}

// Variable projection takes over from Levenberg-Marquardt, if it has not and some variable is
// linear.
bool Minimizer::begin_projection(const Point& current) {
  if (position_ > 0 || projects_) return false;
  const Separation* separation = separate(current);
  projects_ = separation != nullptr && !separation->linear().empty();
  if (projects_) begin(0);
  return projects_;
}

bool Minimizer::run_stage(const Point& current, Point& next) {
  if (stage_ && ++fit_steps_ == kStepsBeforeProjection) begin_projection(current);
  if (stage_ && steps_left_-- > 0 && stage_->advance(current, next)) return true;
  stage_.reset();
  return false;
}

void Minimizer::set_frugality(Frugality frugality) {
  frugality_ = frugality;
  if (Residuals* residuals = objective_.residuals())
    residuals->use_forward_differences(frugality == Frugality::Forward);
}

void Minimizer::restart() {
  at_kink_ = false;
  kink_level_ = 0;
  begin(0);
}

// A test on derivatives has passed. Either values confirm it, or they give a point to go on from.
std::optional<Point> Minimizer::claim(const Point& current, Verdict verdict, std::string evidence) {
  Finding finding = verify_optimum(
      objective_, {start_, verdict.lower ? *verdict.lower : current, verdict.hessian});
  if (finding.better && ++escapes_ <= claims::kMostEscapes) {
    restart();
    return finding.better;
  }
  in_valley_ = finding.kind == Finding::Valley || verdict.kind == Verdict::OptimalValley;
  if (in_valley_)
    evidence = "no direction improves f, but it is level along some, so other points are as good";
  outcome_ = finding.holds()
                 ? Outcome{Status::Converged, "The optimality test holds: " + evidence + "."}
                 : withheld(finding);
  return finding.better ? finding.better : verdict.lower;
}

// The general test takes many values, and measures each variable against its size at the start,
// which projection can leave behind by a hundred powers of ten.
bool Minimizer::passes_as_fit(const Point& current) {
  const Residuals* residuals = objective_.residuals();
  return residuals != nullptr && (projects_ || residuals->is_costly()) &&
         is_regular_fit(objective_, current);
}

std::optional<Point> Minimizer::judge(const Point& current) {
  if (polishes_ == 0 && passes_as_fit(current)) {
    outcome_ = {Status::Converged,
                "The optimality test holds: the Gauss-Newton step is negligible, and f rises in "
                "every direction."};
    return std::nullopt;
  }
  if (frugality_ != Frugality::None) {
    set_frugality(frugality_ == Frugality::Forward ? Frugality::Central : Frugality::None);
    restart();
    return std::nullopt;
  }
  // Beside an overflow no probe can go on, and the general test would take that for a wall.
  if (projects_ && std::abs(current.f) > tol::kLeastPlainNorm && is_near_overflow(current.x)) {
    outcome_ = {Status::Stalled,
                "The fit keeps improving as a parameter nears the largest or the smallest number "
                "there is; shift or rescale the data, or try another start."};
    return std::nullopt;
  }
  if (polishes_ == 0 && objective_.drop_wrong_gradient(current)) {
    if (automatic_) plan_ = automatic_plan(objective_, current.x.size());
    restart();
    return std::nullopt;
  }
  const double fall = start_.f - current.f;
  if (escapes_ < claims::kMostEscapes &&
      narrow_coarse_differences(objective_, current, scale_of_f(std::abs(current.f), fall))) {
    ++escapes_;
    restart();
    return std::nullopt;
  }
  Verdict verdict = test_smooth_optimality(objective_, current, fall);
  const bool last_stage = position_ + 1 == plan_.size();
  flat_ = verdict.kind == Verdict::Flat;
  if (verdict.kind == Verdict::Optimal || verdict.kind == Verdict::OptimalValley) {
    return claim(current, std::move(verdict),
                 "Newton's step is negligible, and no direction curves the wrong way");
  }
  if (verdict.kind == Verdict::Escaped && ++escapes_ <= claims::kMostEscapes) {
    begin(0);
  } else if (verdict.lower &&
             ++polishes_ <= (last_stage ? kMostPolishes : kPolishesBetweenStages)) {
    return verdict.lower;
  } else if (last_stage) {
    at_kink_ = true;
  } else if (!begin_projection(current)) {
    begin(position_ + 1);
  }
  return verdict.lower;
}

std::optional<Point> Minimizer::judge_kink(const Point& current) {
  Verdict verdict{Verdict::Unproven, std::nullopt};
  if (!flat_ && current.x.size() <= kMostForKinkTest && ++kink_steps_ <= kMostKinkSteps) {
    verdict = test_kinked_optimality(objective_, current, start_.f - current.f,
                                     claims::kKinkRadii.at(kink_level_));
    if (verdict.lower || ++kink_level_ < claims::kKinkRadii.size()) return verdict.lower;
  }
  if (verdict.kind == Verdict::Optimal) {
    return claim(current, std::move(verdict),
                 "f has a kink here, and its slopes on all sides cancel");
  }
  if (flat_ || verdict.kind == Verdict::Flat) {
    outcome_ = {Status::Stalled,
                current.x == start_.x
                    ? "Nothing moved: " + describe(Shape::Flat, objective_.maximizing()) + "."
                    : "The run stalled where f is flat in some variable: this is a plateau, or the "
                      "best value lies at infinity; try bounds or another start."};
  } else {
    is_puzzled_ = true;
    outcome_ = {Status::Stalled,
                "No step improves f, but the optimality test does not hold: f may be noisy or not "
                "smooth, or its best value may lie at infinity or at the edge of its domain; try "
                "bounds or another start."};
  }
  return std::nullopt;
}

std::optional<Point> Minimizer::recover(const Point& current) {
  const bool degenerate = outcome_->status == Status::Stalled || in_valley_;
  if (!automatic_ || std::exchange(has_searched_, true) ||
      !deserves_other_starts(objective_, start_, current, degenerate))
    return std::nullopt;
  Separation* separation = separate(current);
  if (separation == nullptr) return std::nullopt;
  const Frugality before = frugality_;
  set_frugality(Frugality::Forward);
  std::optional<Point> lower =
      OtherStarts(objective_, *separation, start_).lower_than(current, degenerate);
  set_frugality(before);
  if (lower) {
    note_method("other starts");
    projects_ = true;
    outcome_.reset();
    escapes_ = kink_steps_ = 0;
    in_valley_ = is_puzzled_ = false;
    restart();
  }
  return lower;
}

Step Minimizer::step(const Point& current, Point& next) {
  // The factor of an exponential may well be huge.
  const Residuals* residuals = objective_.residuals();
  const bool is_fit = projects_ || (residuals != nullptr && residuals->variation);
  if (current.f < -claims::kBottomless ||
      (!is_fit && current.x.lpNorm<Eigen::Infinity>() >
                      claims::kEndlessGrowth * (1 + start_.x.lpNorm<Eigen::Infinity>()))) {
    throw Halt{{Status::Diverged,
                "f keeps improving as x runs off to infinity, so it seems to have no optimum; add "
                "bounds, or " +
                    sign_advice(objective_.maximizing()) + "."}};
  }
  while (!outcome_) {
    if (run_stage(current, next)) return Step::Moved;
    if (std::optional<Point> lower = at_kink_ ? judge_kink(current) : judge(current)) {
      stage_working_.note("from_test", 1);
      next = *std::move(lower);
      return Step::Moved;
    }
  }
  std::optional<Point> lower = recover(current);
  if (!lower) return Step::Finished;
  next = *std::move(lower);
  return Step::Moved;
}

double Minimizer::gradient_norm(const Point& current) {
  Vector gradient(current.x.size());
  objective_.gradient(current, gradient);
  objective_.box().drop_held(current.x, gradient);
  return safe_norm(gradient);
}

// The user's own tolerance ends the run, but only the test can call it converged.
Outcome Minimizer::review(Outcome outcome, RunState& state) {
  if (state.current.f <= state.best.f) state.best = state.current;
  if (outcome_) return *outcome_;
  if (outcome.status != Status::Converged) return outcome;
  set_frugality(Frugality::None);
  objective_.drop_wrong_gradient(state.current);
  const Verdict verdict =
      test_smooth_optimality(objective_, state.current, start_.f - state.current.f);
  const bool holds = verdict.kind == Verdict::Optimal || verdict.kind == Verdict::OptimalValley;
  if (holds && verify_optimum(objective_, {start_, state.current, verdict.hessian}).holds())
    return outcome;
  outcome.message.back() = ',';
  return {Status::Stopped, outcome.message + " before the optimality test held."};
}

}  // namespace optimlab
