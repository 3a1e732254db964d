#include "solve/model_method.h"

#include <algorithm>
#include <utility>

#include "linear/model/proofs.h"
#include "linear/tolerances.h"
#include "verify/feasibility.h"

namespace optimlab {

namespace {

using linear::Numbers;

// The simplex method needs about a pivot for each piece of a kink, where the interior-point method
// needs some 20 steps in all.
constexpr int kMostPiecesForSimplex = 500;
// For each row, on a model so ill-conditioned that the interior-point method has failed.
constexpr Index kSecondTryPivots = 10;

double worst_violation(const Vector& rows, Index equalities) {
  return rows.size() == 0 ? 0 : violations(rows, equalities).maxCoeff();
}

bool is_claim(Status status) {
  return status == Status::Optimal || status == Status::Infeasible || status == Status::Unbounded;
}

}  // namespace

ModelMethod::ModelMethod(const Problem& problem, ModelFindings& findings)
    : problem_(problem), objective_(problem.functions.objective()), findings_(findings) {
  violation_ = worst_violation(problem.start_rows, problem.functions.equalities());
  feasible_ = violation_ <= tol::kProof && !problem.start_rows.hasNaN();
  for (Index j = 0; j < static_cast<Index>(problem.integer.size()); ++j) {
    const double value = problem.start.x[j];
    feasible_ = feasible_ && (problem.integer[j] == 0 || value == std::round(value));
  }
  start_is_feasible_ = feasible_ && violation_ == 0;
  last_shown_ =
      problem.integer.empty() ? problem.start.x : Vector::Constant(problem.variables(), kNaN);
}

Point ModelMethod::own_point(const Numbers& x) const {
  Point point{Eigen::Map<const Vector>(x.data(), problem_.variables())};
  objective_.box().project(point.x);
  point.f = objective_.value(point.x);
  return point;
}

// Two evaluations are kept for the answer.
void ModelMethod::show(const Numbers& x) {
  if (!problem_.show || objective_.evaluations_left() <= 2) return;
  const Point point = own_point(x);
  if (point.x == last_shown_ || !std::isfinite(point.f)) return;
  last_shown_ = point.x;
  violation_ = worst_violation(problem_.functions.values(point.x), problem_.functions.equalities());
  feasible_ = violation_ <= tol::kProof || !problem_.integer.empty();
  problem_.show(point);
}

void ModelMethod::run_simplex(const StatedModel& stated, Index most_pivots,
                              linear::LpResult& result) {
  linear::LpOptions options;
  options.method = linear::LpMethod::Either;
  options.most_pivots = most_pivots;
  if (problem_.shows_pivots) options.visit = [this](const Numbers& x) { show(x); };
  name_ = "revised simplex";
  solve_lp(stated.model.linear, options, objective_.limiter(), result);
  if (result.steps > 0) name_ = "interior point";
  if (result.outcome.status == Status::Infeasible)
    shorten_certificate(stated.model.linear, objective_.limiter(), result);
}

// False if the model is of no kind that a solver takes.
bool ModelMethod::run_solver(const StatedModel& stated, linear::QpResult& result) {
  const linear::Model& model = stated.model.linear;
  Limiter& limiter = objective_.limiter();
  if (!problem_.integer.empty()) {
    if (!stated.model.is_linear()) return false;
    name_ = "branch and cut";
    findings_.kind = "linear, with whole numbers";
    linear::MilpOptions options;
    options.most_nodes = problem_.most_work;
    options.improved = [this](const Numbers& x) { show(x); };
    if (model.columns() == problem_.variables())
      options.start.assign(problem_.start.x.data(), problem_.start.x.data() + model.columns());
    linear::MilpResult& search = findings_.search;
    solve_milp(model, options, limiter, search);
    result.outcome = search.outcome;
    result.ray = search.ray;
    if (search.outcome.status == Status::Infeasible)
      findings_.conflict = integer_conflict(model, search, limiter);
    return true;
  }
  findings_.kind = stated.model.is_linear() ? "linear" : "convex and quadratic";
  if (stated.model.is_linear() && stated.pieces <= kMostPiecesForSimplex) {
    run_simplex(stated, problem_.most_work, result);
    return true;
  }
  name_ = "interior point";
  solve_qp(stated.model, {problem_.most_work, [this](const Numbers& x) { show(x); }}, limiter,
           result);
  if (stated.model.is_linear() && result.outcome.status == Status::Stalled) {
    linear::QpResult second;
    run_simplex(stated, std::min(problem_.most_work, kSecondTryPivots * model.rows()), second);
    if (second.outcome.status != Status::IterationLimit) result = std::move(second);
  }
  return result.nonconvex_variable < 0;
}

// The solver has proved its claim on the matrices. This makes sure that they are the user's model.
void ModelMethod::judge(const StatedModel& stated, Answer& answer) const {
  const linear::Model& model = stated.model.linear;
  const Numbers& x = answer.result.x;
  Outcome& outcome = answer.outcome;
  if ((outcome.status == Status::Infeasible && start_is_feasible_) ||
      (is_claim(outcome.status) && !stated.is_faithful))
    outcome = linear::lp_outcome(Status::Stalled);
  if (x.empty()) return;
  answer.point = own_point(stated.on_kinks(x));
  answer.terms = stated.terms(x);
  const Vector rows = problem_.functions.values(answer.point.x);
  const Vector broken = violations(rows, problem_.functions.equalities());
  const std::vector<linear::RowSize> sizes = linear::row_sizes(model, x);
  answer.violation = worst_violation(rows, problem_.functions.equalities());
  answer.feasible = !rows.hasNaN();
  for (Index i = 0; i < broken.size(); ++i) {
    const double terms = std::max(sizes[i].terms + std::abs(model.row_upper[i]), 1.0);
    answer.feasible = answer.feasible && broken[i] <= std::min(tol::kSuspectRow * terms,
                                                               most_row_error(sizes[i].smallest));
  }
  double worse = answer.point.f - stated.model.objective(x);
  // Short of the optimum, a variable that stands for a kink may lie above it.
  if (outcome.status == Status::Optimal) worse = std::abs(worse);
  if (answer.feasible && worse <= tol::kSuspectRow * std::max(answer.terms, 1.0)) return;
  outcome = {Status::Stalled,
             std::string("The model's solution does not hold up in your own functions: ") +
                 (answer.feasible ? "`f` differs" : "a constraint fails") +
                 " there. Scale the variables and the data nearer to 1."};
}

std::optional<ModelMethod::Answer> ModelMethod::solve(const StatedModel& stated) {
  linear::QpResult result;
  const auto catch_up = [&] {
    if (!problem_.integer.empty()) result.x = findings_.search.x;
    findings_.work += findings_.search.nodes + (result.steps > 0 ? result.steps : result.pivots);
  };
  try {
    if (!run_solver(stated, result)) return std::nullopt;
  } catch (const Halt& halt) {
    result.outcome = halt.outcome;
  } catch (...) {
    catch_up();
    if (!result.x.empty()) {
      findings_.incumbent = {Eigen::Map<const Vector>(result.x.data(), problem_.variables()),
                             stated.model.objective(result.x)};
    }
    throw;
  }
  catch_up();
  // An answer is judged however late it is.
  objective_.limiter().suspend_limit();
  Answer answer{result.outcome, std::move(result), {}};
  judge(stated, answer);
  objective_.limiter().enforce_limit();
  if (answer.outcome.status == Status::Optimal) {
    const Index extras = stated.model.linear.columns() - problem_.variables();
    const char* kind = !stated.model.is_linear()  ? "a convex quadratic"
                       : problem_.integer.empty() ? "a linear"
                                                  : "an integer linear";
    answer.outcome.message = std::string("The problem is ") + kind + " program" +
                             (extras == 0 ? ""
                                          : ", with " + std::to_string(extras) + " extra variable" +
                                                (extras > 1 ? "s" : "")) +
                             ". " + answer.outcome.message;
  }
  certify(stated, answer.result);
  if (answer.outcome.status == Status::Infeasible && problem_.integer.empty())
    findings_.conflict = conflict_of(stated.model.linear, answer.result.certificate);
  return answer;
}

// In the order of Sqp's.
void ModelMethod::certify(const StatedModel& stated, const linear::LpResult& result) {
  if (result.outcome.status != Status::Optimal || !problem_.integer.empty()) return;
  const Numbers reduced = stated.model.reduced_costs(result.x, result.duals);
  Numbers all;
  for (Index i = 0; i < problem_.rows(); ++i) all.push_back(-result.duals[i]);
  const Box& box = objective_.box();
  for (const double side : {1.0, -1.0}) {
    for (Index j = 0; j < problem_.variables(); ++j) {
      if (std::isfinite(side > 0 ? box.lower(j) : box.upper(j)))
        all.push_back(std::max(side * reduced[j], 0.0));
    }
  }
  certified_ = Eigen::Map<const Vector>(all.data(), static_cast<Index>(all.size()));
}

// Squares that were multiplied out at too great a loss of digits are solved again as squares. That
// loss can also hide a term that is not convex.
std::optional<ModelMethod::Answer> ModelMethod::solve_accurately() {
  std::optional<StatedModel> stated = StatedModel::of(problem_, structure::NamedSums::Long);
  std::optional<Answer> first = stated ? solve(*stated) : std::nullopt;
  if (!stated || stated->model.is_linear() || !problem_.integer.empty()) return first;
  const Status status = first ? first->outcome.status : Status::Stalled;
  const bool in_doubt =
      status == Status::Optimal
          ? tol::kProof * first->terms > tol::kSuspectRow * std::abs(first->point.f)
          : status == Status::Stalled || status == Status::Unbounded;
  if (!in_doubt) return first;
  const bool has_point = first && first->feasible;
  if (has_point) findings_.incumbent = first->point;
  const int columns = stated->model.linear.columns();
  stated = StatedModel::of(problem_, structure::NamedSums::All);
  if (!stated || stated->model.linear.columns() == columns) return first;
  std::optional<Answer> second = solve(*stated);
  if (!second) findings_.incumbent = {};
  if (!second || second->feasible || !has_point) return second;
  first->outcome = second->outcome.status == Status::TimeLimit
                       ? second->outcome
                       : Outcome{Status::Stalled,
                                 "The squares in `f` are too ill-conditioned to prove an optimum."};
  return first;
}

Step ModelMethod::step(const Point& /*current*/, Point& next) {
  if (outcome_) return Step::Finished;
  std::optional<Answer> answer = solve_accurately();
  if (!answer) {
    findings_.kind = nullptr;
    outcome_ = linear::lp_outcome(Status::Stalled);
    return Step::Finished;
  }
  outcome_ = answer->outcome;
  const Status status = outcome_->status;
  if (status != Status::Optimal) certified_.resize(0);
  if (status == Status::Unbounded) findings_.ray = std::move(answer->result.ray);
  if (is_claim(status)) findings_.incumbent = {};
  if (!std::isfinite(answer->point.f)) return Step::Finished;
  violation_ = answer->violation;
  feasible_ = answer->feasible;
  answer_ = answer->point;
  if (answer_.x == last_shown_ && (answer_.x != problem_.start.x || !problem_.integer.empty()))
    return Step::Finished;
  next = answer_;
  return Step::Moved;
}

Outcome ModelMethod::review(Outcome outcome, RunState& state) {
  if (!outcome_) return ConstrainedMethod::review(std::move(outcome), state);
  if (outcome_->status == Status::Optimal) state.best = answer_;
  if (is_claim(outcome_->status)) state.found_feasible = outcome_->status == Status::Optimal;
  return *outcome_;
}

}  // namespace optimlab
