#include "linear/teaching/cutting_planes.h"

#include "linear/milp/exact_rows.h"
#include "linear/model/proofs.h"
#include "linear/solve_milp.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

double snapped(double value, double size) {
  return std::abs(value - std::round(value)) <= tol::kWholeSlack + tol::kSumRounding * size
             ? std::round(value) + 0.0
             : value;
}

double fraction_of(double value) {
  value = snapped(value, std::abs(value));
  return value - std::floor(value);
}

// What a unit of slack in the basic row at that position costs: in the objective, then in each
// variable. Comparing these in order makes the optimum unique, and the method finite.
Vector losses(const Corner& corner, int position) {
  Vector result(corner.vertex.size() + 1);
  result << corner.multipliers[position], corner.inverse.col(position);
  return result;
}

bool comes_before(const Vector& a, const Vector& b) {
  for (Index k = 0; k < a.size(); ++k) {
    if (std::abs(a[k] - b[k]) > tol::kLexicographicTie * (std::abs(a[k]) + std::abs(b[k])))
      return a[k] < b[k];
  }
  return false;
}

class CuttingPlanes {
 public:
  CuttingPlanes(InequalityForm form, const CuttingPlaneOptions& options, Limiter& limiter,
                CuttingPlaneResult& result)
      : form_(std::move(form)),
        given_(form_.as_model()),
        options_(options),
        limiter_(limiter),
        result_(result) {
    for (int i = 0; i < size_of(form_.rhs); ++i) {
      const double unit =
          form_.rows.row(i).isZero(0) ? 1 : common_divisor(numbers_of(form_.rows.row(i)));
      if (unit == 0) throw IrrationalRow{i};
      units_.push_back(unit);
    }
  }

  Status solve() {
    VertexOptions first;
    first.visit = [&](const VertexStep& step) { corner_ = step.corner; };
    LpResult relaxed;
    vertex_simplex(form_, first, limiter_, relaxed);
    result_.lp.pivots = relaxed.pivots;
    if (relaxed.outcome.status == Status::Unbounded) return settle(relaxed.ray);
    if (relaxed.outcome.status != Status::Optimal) return relaxed.outcome.status;
    if (!break_ties()) return Status::Stalled;
    while (true) {
      options_.visit(corner_.vertex);
      const Vector multipliers = choose_multipliers();
      if (multipliers.size() == 0) return conclude();
      if (size_of(result_.cuts) >= options_.most_cuts) return Status::IterationLimit;
      if (!add_cut(multipliers)) return Status::Stalled;
      const Status status = restore_feasibility();
      if (status != Status::Optimal) return status;
    }
  }

 private:
  // Cuts need a vertex to cut off, so whether any whole point exists is left to the full solver.
  Status settle(const Numbers& ray) {
    Model model = given_;
    std::fill(model.integer.begin(), model.integer.end(), 1);
    MilpResult settled;
    const Status status = settle_unbounded(model, ray, {}, limiter_, settled);
    result_.lp.x = settled.x;
    result_.lp.ray = settled.ray;
    return status;
  }

  bool break_ties() {
    for (int k = 0, moves = 0; k < size_of(corner_.basis) && moves < 1000; ++k) {
      if (!comes_before(losses(corner_, k), Vector::Zero(corner_.vertex.size() + 1))) continue;
      VertexStep step;
      step.corner = corner_;
      follow_edge(form_, k, step);
      if (step.entering < 0) continue;
      if (!pivot(step)) return false;
      ++moves;
      k = -1;
    }
    return true;
  }

  bool pivot(const VertexStep& step) {
    limiter_.tick(form_.rows.size());
    ++result_.lp.pivots;
    return next_corner(form_, step, corner_, limiter_);
  }

  // From the first of the objective and the variables that is not whole. Empty if all are.
  Vector choose_multipliers() const {
    const auto is_whole = [](double value) { return fraction_of(value) == 0; };
    const Vector& x = corner_.vertex;
    const Index fractional = std::find_if_not(x.data(), x.data() + x.size(), is_whole) - x.data();
    if (fractional == x.size()) return {};
    const double step = common_divisor(numbers_of(form_.cost));
    const bool from_objective = step > 0 && !is_whole(form_.cost.dot(x) / step);
    const Vector source = from_objective ? Vector(corner_.multipliers / step)
                                         : Vector(corner_.inverse.row(fractional));
    Vector multipliers = Vector::Zero(form_.rhs.size());
    for (Index k = 0; k < x.size(); ++k) {
      const int i = corner_.basis[k];
      // A row whose own limit is not whole is rounded first.
      if (!is_whole(form_.rhs[i] / units_[i])) return Vector::Unit(form_.rhs.size(), i) / units_[i];
      multipliers[i] = fraction_of(source[k] * units_[i]) / units_[i];
    }
    return multipliers;
  }

  bool add_cut(const Vector& multipliers) {
    const ChvatalCut cut = combine_rows(form_, multipliers);
    if (cut.alpha != cut.alpha.array().round().matrix() || cut.beta == std::floor(cut.beta) ||
        cut.alpha.cwiseAbs().maxCoeff() > tol::kLargestWholeEntry) {
      return false;
    }
    const Index row = form_.rhs.size();
    form_.rows.conservativeResize(row + 1, Eigen::NoChange);
    form_.rhs.conservativeResize(row + 1);
    form_.rows.row(row) = cut.alpha;
    form_.rhs[row] = std::floor(cut.beta);
    units_.push_back(1);
    result_.cuts.push_back(cut);
    return true;
  }

  // The lexicographic dual simplex method.
  Status restore_feasibility() {
    for (Index pivots = 0; pivots < 1000 * form_.rhs.size(); ++pivots) {
      VertexStep step;
      step.corner = corner_;
      if (form_.slacks(corner_.vertex).minCoeff(&step.entering) >= 0) return Status::Optimal;
      const Vector weights =
          clean_product(corner_.inverse.transpose(), form_.rows.row(step.entering));
      Vector least;
      for (int k = 0; k < size_of(weights); ++k) {
        if (weights[k] <= 0) continue;
        const Vector ratio = losses(corner_, k) / weights[k];
        if (step.leaving >= 0 && !comes_before(ratio, least)) continue;
        least = ratio;
        step.leaving = corner_.basis[k];
      }
      if (step.leaving < 0) return confirmed(Status::Infeasible);
      if (!pivot(step)) break;
    }
    return Status::Stalled;
  }

  // The verdict of the checked solver on the rows and cuts together must be the same.
  Status confirmed(Status status) {
    const Model model = form_.as_model();
    LpResult check;
    solve_lp(model, {}, limiter_, check);
    if (check.outcome.status != status) return Status::Stalled;
    if (status == Status::Infeasible) return status;
    const double value = model.objective(result_.lp.x);
    const double size =
        form_.cost.cwiseAbs().dot(vector_of(check.x).cwiseAbs() + Vector::Ones(model.columns()));
    return value <= model.objective(check.x) + tol::kProof * size ? status : Status::Stalled;
  }

  Status conclude() {
    const Numbers x = numbers_of(corner_.vertex.array().round() + 0.0);
    std::fill(given_.integer.begin(), given_.integer.end(), 1);
    if (!Proofs(given_, choose_scaling(given_, limiter_), tol::kRealSlack).feasible(x) ||
        !rows_hold_exactly(given_, x))
      return Status::Stalled;
    result_.lp.x = x;
    return confirmed(Status::Optimal);
  }

  InequalityForm form_;
  Model given_;
  const CuttingPlaneOptions& options_;
  Limiter& limiter_;
  CuttingPlaneResult& result_;
  Numbers units_;  // of which the entries of each row are whole multiples
  Corner corner_;
};

}  // namespace

ChvatalCut combine_rows(const InequalityForm& form, const Vector& multipliers) {
  const auto combined = [&](const Vector& line) {
    return snapped(multipliers.dot(line), multipliers.dot(line.cwiseAbs()));
  };
  ChvatalCut cut{multipliers, Vector(form.rows.cols()), combined(form.rhs)};
  for (Index j = 0; j < cut.alpha.size(); ++j) cut.alpha[j] = combined(form.rows.col(j));
  return cut;
}

void cutting_planes(InequalityForm form, const CuttingPlaneOptions& options, Limiter& limiter,
                    CuttingPlaneResult& result) {
  const Status status = CuttingPlanes(std::move(form), options, limiter, result).solve();
  Outcome& outcome = result.lp.outcome = milp_outcome(status);
  if (status == Status::Optimal)
    outcome.message = "The optimum of the relaxation with its cuts is whole.";
  if (status == Status::IterationLimit)
    outcome.message = "The limit on cuts was reached; raise `K`, or use solve_milp().";
  if (status == Status::Stalled)
    outcome.message = "The cuts have outgrown the precision of the arithmetic; use solve_milp().";
}

}  // namespace optimlab::linear
