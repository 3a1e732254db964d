#include "linear/solve_qp.h"

#include <utility>

#include "linear/conflict.h"
#include "linear/interior/interior_run.h"
#include "linear/model/proofs.h"
#include "verify/tolerances.h"

namespace optimlab::linear {

namespace {

// Minimises the cost over the moves that meet no curvature and keep all limits: from x, or where
// that is empty, over the directions within a box that keep them for ever.
Model straight_moves(const QuadraticModel& model, const Numbers& x, const Scaling& units,
                     Limiter& limiter) {
  Model cone = model.linear;
  const int n = cone.columns();
  for (int j = 0; j < n; ++j) {
    cone.lower[j] = !x.empty()                  ? cone.lower[j] - x[j]
                    : std::isinf(cone.lower[j]) ? -units.column[j]
                                                : 0;
    cone.upper[j] = !x.empty()                  ? cone.upper[j] - x[j]
                    : std::isinf(cone.upper[j]) ? units.column[j]
                                                : 0;
  }
  const Numbers used = x.empty() ? Numbers() : cone.activities(x);
  for (int i = 0; i < cone.rows(); ++i) {
    for (const auto& [limit, side] : {std::pair(&cone.row_lower[i], -1), {&cone.row_upper[i], 1}}) {
      if (std::isfinite(*limit))
        *limit = x.empty() ? 0 : side * std::max(side * (*limit - used[i]), 0.0);
    }
  }
  const SparseMatrix upper_triangle = model.triangle.transposed(n, &limiter);
  SparseMatrix slopes;
  for (int j = 0; j < n; ++j) {
    if (cone.lower[j] == cone.upper[j] || model.triangle[j].size() == 0) continue;
    for (const auto [i, value] : upper_triangle[j]) {
      if (i < j) slopes.add(i, value);
    }
    slopes.add_line(model.triangle[j]);
  }
  cone.add_rows(slopes, Numbers(slopes.lines()));
  std::fill(cone.row_lower.begin() + model.linear.rows(), cone.row_lower.end(), 0.0);
  return cone;
}

class QpSolver {
 public:
  QpSolver(const QuadraticModel& model, const QpOptions& options, Limiter& limiter,
           QpResult& result)
      : model_(model), options_(options), limiter_(limiter), result_(result) {}

  Status solve() {
    const Convexity convexity = convexity_of(model_, limiter_);
    const bool is_slight = convexity.variable < 0 || !convexity.mending.empty();
    const Status status = is_slight ? solve_as_convex() : Status::Stalled;
    if (is_slight && (status != Status::Optimal || is_harmless(convexity.mending))) return status;
    result_.nonconvex_variable = convexity.variable;
    return Status::Stalled;
  }

 private:
  // Whether the negative curvature cannot matter beside the value, wherever the variables go.
  bool is_harmless(const Numbers& mending) const {
    double most_gain = 0;
    for (int j = 0; j < size_of(mending); ++j) {
      const double range = model_.linear.upper[j] - model_.linear.lower[j];
      most_gain += mending[j] * std::pow(std::isfinite(range) ? range : result_.x[j], 2) / 2;
    }
    return most_gain <= claims::kWeakHeight * std::abs(model_.objective(result_.x));
  }

  Status solve_as_convex() {
    for (int j = 0; j < model_.linear.columns(); ++j) {
      if (model_.linear.lower[j] > model_.linear.upper[j]) return look_for_no_optimum();
    }
    std::vector<Tactics> ladder(kTactics.begin(), kTactics.end());
    if (model_.linear.columns() <= kMostDrawnVariables)
      ladder.insert(ladder.begin(), kDrawnTactics);
    for (const Tactics& tactics : ladder) {
      Status status = attempt(tactics);
      if (status == Status::Stalled) status = look_for_no_optimum();
      if (status != Status::Stalled) return status;
    }
    if (!result_.x.empty()) slides_lower();
    return Status::Stalled;
  }

  Status attempt(const Tactics& tactics) {
    InteriorRun run(model_, tactics, limiter_);
    PathEnd end = PathEnd::Stuck;
    try {
      end = run.follow(tol::kProof, result_.steps, options_.most_steps, options_.visit);
      if (end != PathEnd::StepLimit) run.polish();
    } catch (...) {
      keep_point(run);
      throw;
    }
    keep_point(run);
    if (end == PathEnd::StepLimit) return Status::IterationLimit;
    if (run.errors().largest() > tol::kLooseProof) return Status::Stalled;
    if (run.errors().suspect) {
      const Status status = look_for_no_optimum();
      if (status != Status::Stalled) return status;
      if (slides_lower()) return Status::Stalled;
    }
    if (options_.visit && result_.x != run.latest().x) options_.visit(result_.x);
    result_.duals = run.best().duals;
    return Status::Optimal;
  }

  void keep_point(const InteriorRun& run) {
    if (run.errors().rows > tol::kLooseProof) return;
    const Numbers& x = run.best().x;
    if (result_.x.empty() || run.errors().largest() <= tol::kLooseProof ||
        model_.objective(x) < model_.objective(result_.x)) {
      result_.x = x;
    }
  }

  // Far out, huge terms excuse a slope that leads a long way down. This follows it to its end.
  bool slides_lower() {
    LpResult best;
    solve_lp(straight_moves(model_, result_.x, {}, limiter_), {}, limiter_, best);
    if (best.outcome.status != Status::Optimal || !is_straight(model_, best.x)) return false;
    SizedSum change;
    for (int j = 0; j < size_of(best.x); ++j) change.add(model_.linear.cost[j] * best.x[j]);
    if (-change.value <= std::max(tol::kProof * change.size,
                                  tol::kLooseProof * std::abs(model_.objective(result_.x))))
      return false;
    for (int j = 0; j < size_of(best.x); ++j) {
      result_.x[j] =
          std::clamp(result_.x[j] + best.x[j], model_.linear.lower[j], model_.linear.upper[j]);
    }
    return true;
  }

  // Both questions are linear, and the simplex method answers them with exact proofs.
  Status look_for_no_optimum() {
    if (std::exchange(has_looked_, true)) return Status::Stalled;
    Model constraints = model_.linear;
    std::fill(constraints.cost.begin(), constraints.cost.end(), 0.0);
    LpResult any;
    solve_lp(constraints, {}, limiter_, any);
    if (any.outcome.status == Status::Infeasible) {
      shorten_certificate(constraints, limiter_, any);
      result_.x.clear();
      result_.certificate = std::move(any.certificate);
      return Status::Infeasible;
    }
    if (any.x.empty()) return Status::Stalled;
    if (result_.x.empty()) result_.x = any.x;

    const Scaling units = choose_scaling(model_.linear, limiter_);
    LpResult steepest;
    solve_lp(straight_moves(model_, {}, units, limiter_), {}, limiter_, steepest);
    Numbers& ray = steepest.x;
    if (ray.empty()) return Status::Stalled;
    SizedSum slope;
    const std::vector<SizedSum> slopes = model_.sized_gradient(any.x);
    Model tangent = model_.linear;
    for (int j = 0; j < size_of(ray); ++j) {
      if (std::abs(ray[j]) < tol::kSumRounding * units.column[j]) ray[j] = 0;
      tangent.cost[j] += slopes[j].value;
      slope.add(model_.linear.cost[j] * ray[j]);
    }
    // The ray is straight only to rounding, so a slope that small proves nothing.
    if (slope.value >= -tol::kProof * slope.size || !is_straight(model_, ray) ||
        !Proofs(tangent, units, tol::kProof).unbounded(any.x, ray)) {
      return Status::Stalled;
    }
    result_.x = std::move(any.x);
    result_.ray = std::move(ray);
    if (options_.visit) options_.visit(result_.x);
    return Status::Unbounded;
  }

  const QuadraticModel& model_;
  const QpOptions& options_;
  Limiter& limiter_;
  QpResult& result_;
  bool has_looked_ = false;
};

}  // namespace

void solve_qp(const QuadraticModel& model, const QpOptions& options, Limiter& limiter,
              QpResult& result) {
  result.outcome = lp_outcome(QpSolver(model, options, limiter, result).solve());
  if (result.outcome.status == Status::Optimal)
    result.outcome.message = "The duals prove that no feasible point is better.";
  if (result.outcome.status == Status::IterationLimit)
    result.outcome.message = "The limit on iterations was reached; raise `K` to go further.";
}

}  // namespace optimlab::linear
