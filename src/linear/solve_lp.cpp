#include "linear/solve_lp.h"

#include <utility>

#include "linear/interior_start.h"
#include "linear/model/proofs.h"
#include "linear/presolve/presolve.h"
#include "linear/sifting.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// The simplex method usually takes about one for each row and column.
constexpr Index kPivotsPerLine = 10;

Place nearest_bound(double value, double lower, double upper) {
  return value - lower <= upper - value ? Place::Lower : Place::Upper;
}

// Minimises the sum of the rows' violations, each in its natural unit.
Model elastic_model(Model model, const Scaling& scaling) {
  std::fill(model.cost.begin(), model.cost.end(), 0.0);
  for (int i = 0; i < model.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? model.row_lower[i] : model.row_upper[i])) continue;
      model.add_variable(1, 0, kInfinity, false);
      model.by_column.add(i, sign / scaling.row[i]);
      model.by_column.close_line();
    }
  }
  return model;
}

// Entries that are only rounding error would spoil a proof, so ever larger ones are left out.
template <class Proof>
bool passes_without_noise(Numbers& entries, const Numbers& sizes, const Proof& passes) {
  const double largest = sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
  for (const double share : tol::kNoiseShares) {
    Numbers kept = entries;
    for (int k = 0; k < size_of(kept); ++k) {
      if (sizes[k] < share * largest) kept[k] = 0;
    }
    if (!passes(kept)) continue;
    entries = std::move(kept);
    return true;
  }
  return false;
}

class LpSolver {
 public:
  LpSolver(const Model& model, const LpOptions& options, Limiter& limiter, LpResult& result)
      : model_(model),
        options_(options),
        limiter_(limiter),
        result_(result),
        scaling_(choose_scaling(model, limiter)) {}

  Status solve() {
    for (int j = 0; j < model_.columns(); ++j) {
      if (model_.lower[j] <= model_.upper[j]) continue;
      result_.certificate.assign(model_.rows(), 0);
      return Status::Infeasible;
    }
    // The shortcuts can cycle where the plain solve does not, so they get only so many pivots.
    last_pivot_ = std::min(options_.most_pivots,
                           kPivotsPerLine * (Index{model_.rows()} + model_.columns() + 100));
    const Basis start = options_.start.empty() ? first_basis() : options_.start;
    if (result_.steps > 0 && result_.steps >= options_.most_pivots) return Status::IterationLimit;
    if (!start.empty()) {
      const Status status = solve_from(start);
      const bool gave_up = status == Status::IterationLimit && last_pivot_ < options_.most_pivots;
      if (status != Status::Stalled && !gave_up) return status;
    }
    last_pivot_ = options_.most_pivots;
    return solve_from({});
  }

 private:
  LpLimits limits(const Simplex& simplex) const {
    LpLimits limits;
    limits.last_pivot = last_pivot_ - (result_.pivots - simplex.pivots());
    return limits;
  }

  LpEnd solve_cold(Simplex& simplex) const {
    if (options_.method != LpMethod::Primal) return simplex.solve(limits(simplex));
    const LpEnd end = simplex.find_feasible(limits(simplex));
    return end == LpEnd::Optimal ? simplex.solve(limits(simplex), true) : end;
  }

  bool may_choose() const { return options_.method == LpMethod::Either; }

  LpEnd solve_by_method(const Model& model, Simplex& simplex) {
    InteriorStart interior(model, simplex, limiter_);
    const auto count = [&] { ++result_.pivots; };
    simplex.on_pivot(count);
    if (may_choose()) {
      if (const auto end = interior.try_simplex([&] { return solve_cold(simplex); }, count))
        return *end;
    } else if (options_.method != LpMethod::Interior) {
      return solve_cold(simplex);
    }
    if (!interior.load_basis(options_, result_.steps)) return solve_cold(simplex);
    LpLimits near_the_end = limits(simplex);
    near_the_end.perturb_at_once = false;
    return simplex.solve(near_the_end, true);
  }

  Basis first_basis() {
    // A run that may stop early stays on the model itself, so that its basis can resume it.
    const bool may_stop = options_.visit || options_.most_pivots < LpOptions().most_pivots;
    if (!may_stop && may_choose() && is_worth_sifting(model_)) {
      const auto count = [&] { ++result_.pivots; };
      if (sift(model_, scaling_, count, limiter_, result_.basis)) return result_.basis;
    }
    if (!may_stop && options_.presolve) return presolved_basis();
    if (options_.method != LpMethod::Interior) return {};
    Simplex simplex(model_, scaling_, limiter_);
    simplex.on_pivot([&] { ++result_.pivots; });
    const bool found = InteriorStart(model_, simplex, limiter_).load_basis(options_, result_.steps);
    return found ? simplex.basis() : Basis();
  }

  // Whatever becomes of the reduced model, the proof must come from the model itself.
  Basis presolved_basis() {
    Model working = scaled(model_, scaling_);
    std::fill(working.integer.begin(), working.integer.end(), 0);
    drop_remote_bounds(working);
    const std::optional<Presolved> reduced = presolve(std::move(working), limiter_);
    if (!reduced) return {};
    Simplex simplex(reduced->model, rebalance(reduced->model, limiter_), limiter_);
    try {
      const LpEnd end = solve_by_method(reduced->model, simplex);
      if (end == LpEnd::Trouble || end == LpEnd::PivotLimit) return {};
    } catch (...) {
      result_.basis = full_basis(*reduced, simplex, Numbers(reduced->model.rows()));
      throw;
    }
    return full_basis(*reduced, simplex, simplex.duals());
  }

  Basis full_basis(const Presolved& reduced, const Simplex& simplex, const Numbers& duals) const {
    Numbers x;
    simplex.get_point(x);
    Postsolve::Solution full = reduced.postsolve.solution(reduced.model, x, duals, simplex.basis());
    Basis basis;
    basis.reserve(model_.columns() + model_.rows());
    for (int j = 0; j < model_.columns(); ++j) {
      full.x[j] *= scaling_.column[j];
      const bool remote = std::min(full.x[j] - model_.lower[j], model_.upper[j] - full.x[j]) >
                          0.5 * tol::kRemoteBound * scaling_.column[j];
      basis.push_back(full.basic_column[j] ? Place::Basic
                      : remote             ? Place::Zero
                               : nearest_bound(full.x[j], model_.lower[j], model_.upper[j]));
    }
    const Numbers activities = model_.activities(full.x);
    for (int i = 0; i < model_.rows(); ++i) {
      basis.push_back(full.basic_row[i] ? Place::Basic
                                        : nearest_bound(-activities[i], -model_.row_upper[i],
                                                        -model_.row_lower[i]));
    }
    return basis;
  }

  Status solve_from(const Basis& start) {
    Simplex simplex(model_, scaling_, limiter_);
    if (!start.empty()) simplex.load(start);
    Numbers x;
    const auto visit = [&] {
      if (!options_.visit) return;
      simplex.get_point(x);
      options_.visit(x);
    };
    simplex.on_pivot([&] {
      ++result_.pivots;
      visit();
    });
    try {
      if (options_.visit) simplex.prepare();
      visit();
      const Status status = solve_and_prove(simplex, start.empty());
      keep_vertex(simplex, status != Status::Infeasible && result_.x.empty());
      return status;
    } catch (...) {
      keep_vertex(simplex, result_.x.empty());
      throw;
    }
  }

  Status solve_and_prove(Simplex& simplex, bool cold) {
    LpEnd end = cold ? solve_cold(simplex) : LpEnd::Optimal;
    bool elastic_tried = false;
    for (const tol::Attempt attempt : tol::kAttempts) {
      const Proofs proofs(model_, scaling_, attempt.proof);
      if (end == LpEnd::Infeasible && accept_certificate(simplex.certificate(), proofs))
        return Status::Infeasible;
      simplex.set_tolerances(attempt.pivoting, attempt.pivoting);
      LpLimits warm = limits(simplex);
      warm.perturb_at_once = false;
      end = simplex.solve(warm, true);
      if (end == LpEnd::PivotLimit) return Status::IterationLimit;
      if (end == LpEnd::Optimal && accept_optimum(simplex, proofs)) return Status::Optimal;
      if (end == LpEnd::Unbounded && accept_ray(simplex, proofs)) return Status::Unbounded;
      if (end == LpEnd::Infeasible && accept_certificate(simplex.certificate(), proofs))
        return Status::Infeasible;
      if ((end == LpEnd::Infeasible || end == LpEnd::Trouble) &&
          !std::exchange(elastic_tried, true) &&
          accept_certificate(elastic_certificate(), proofs)) {
        return Status::Infeasible;
      }
    }
    return Status::Stalled;
  }

  Numbers point_within_bounds(const Simplex& simplex) const {
    Numbers x;
    simplex.get_point(x);
    for (int j = 0; j < model_.columns(); ++j)
      x[j] = std::clamp(x[j], model_.lower[j], model_.upper[j]) + 0.0;
    return x;
  }

  void keep_vertex(const Simplex& simplex, bool with_point) {
    result_.basis = simplex.basis();
    if (!with_point) return;
    Numbers x = point_within_bounds(simplex);
    if (Proofs(model_, scaling_, tol::kAttempts[0].proof).feasible(x)) result_.x = std::move(x);
  }

  bool accept_optimum(Simplex& simplex, const Proofs& proofs) {
    simplex.refine();
    Numbers x = point_within_bounds(simplex);
    Numbers duals = simplex.duals();
    for (int i = 0; i < model_.rows(); ++i) {
      if (std::isinf(duals[i] > 0 ? model_.row_lower[i] : model_.row_upper[i])) duals[i] = 0;
    }
    if (!proofs.optimal(x, duals)) return false;
    result_.x = proofs.without_residues(x);
    result_.duals = std::move(duals);
    if (options_.ranges) result_.ranging = simplex.ranging();
    return true;
  }

  bool accept_ray(Simplex& simplex, const Proofs& proofs) {
    Numbers ray = simplex.ray();
    Numbers x = point_within_bounds(simplex);
    if (!proofs.feasible(x) && simplex.find_feasible(limits(simplex)) == LpEnd::Optimal) {
      x = point_within_bounds(simplex);
    }
    Numbers sizes(ray.size());
    for (int j = 0; j < model_.columns(); ++j) {
      if (std::isfinite(ray[j] > 0 ? model_.upper[j] : model_.lower[j])) ray[j] = 0;
      sizes[j] = std::abs(ray[j]) / scaling_.column[j];
    }
    if (!passes_without_noise(ray, sizes,
                              [&](const Numbers& kept) { return proofs.unbounded(x, kept); }))
      return false;
    result_.x = std::move(x);
    result_.ray = std::move(ray);
    return true;
  }

  bool accept_certificate(Numbers weights, const Proofs& proofs) {
    Numbers sizes(weights.size());
    for (int i = 0; i < model_.rows(); ++i) {
      if (std::isinf(weights[i] > 0 ? model_.row_upper[i] : model_.row_lower[i])) weights[i] = 0;
      sizes[i] = std::abs(weights[i]) / scaling_.row[i];
    }
    if (!passes_without_noise(weights, sizes,
                              [&](const Numbers& kept) { return proofs.infeasible(kept); }))
      return false;
    result_.certificate = std::move(weights);
    return true;
  }

  Numbers elastic_certificate() {
    const Model elastic = elastic_model(model_, scaling_);
    Simplex simplex(elastic, choose_scaling(elastic, limiter_), limiter_);
    simplex.on_pivot([&] { ++result_.pivots; });
    simplex.solve(limits(simplex));
    simplex.set_tolerances(tol::kElastic, tol::kElastic);
    LpLimits warm = limits(simplex);
    warm.perturb_at_once = false;
    simplex.solve(warm, true);
    Numbers weights = simplex.duals();
    for (double& weight : weights) weight = -weight;
    return weights;
  }

  const Model& model_;
  const LpOptions& options_;
  Limiter& limiter_;
  LpResult& result_;
  Scaling scaling_;
  Index last_pivot_ = 0;
};

}  // namespace

Outcome lp_outcome(Status status) {
  switch (status) {
    case Status::Optimal:
      return {status, "No edge from this vertex improves the objective."};
    case Status::Infeasible:
      return {status, "No point satisfies all the constraints and bounds."};
    case Status::Unbounded:
      return {status,
              "The objective improves without limit along `ray`; a constraint or a bound may be "
              "missing."};
    case Status::IterationLimit:
      return {status, "The limit on pivots was reached; raise `K` to go further."};
    default:
      return {Status::Stalled,
              "Rounding errors kept the answer from passing its check; try rescaling the "
              "variables or the constraints."};
  }
}

void solve_lp(const Model& model, const LpOptions& options, Limiter& limiter, LpResult& result) {
  result.outcome = lp_outcome(LpSolver(model, options, limiter, result).solve());
}

}  // namespace optimlab::linear
