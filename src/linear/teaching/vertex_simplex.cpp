#include "linear/teaching/vertex_simplex.h"

#include <set>

#include "linear/model/proofs.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// A position in the basis, or -1 at an optimum.
int choose_edge(const Corner& corner, PivotRule rule) {
  int best = -1;
  double best_gain = 0;
  for (int k = 0; k < size_of(corner.basis); ++k) {
    double gain = -corner.multipliers[k];
    if (gain > 0 && rule == PivotRule::Bland) return k;
    if (rule == PivotRule::SteepestEdge) gain /= corner.inverse.col(k).norm();
    if (gain > best_gain * (1 + tol::kTie)) {
      best = k;
      best_gain = gain;
    }
  }
  return best;
}

// False if the result is settled without a vertex.
bool find_start(const InequalityForm& form, const VertexOptions& options, Limiter& limiter,
                Corner& corner, LpResult& result) {
  const Index n = form.cost.size();
  Indices basis = options.basis;
  if (options.start.size() > 0) {
    if ((form.slacks(options.start).array() < 0).any()) throw BadStart::Infeasible;
    basis = tight_rows(form, options.start, limiter);
    if (size_of(basis) < n) throw BadStart::NotAVertex;
  }
  if (!basis.empty()) {
    if (!make_corner(form, basis, corner, limiter)) throw BadStart::Dependent;
    if ((form.slacks(corner.vertex).array() < 0).any()) throw BadStart::Infeasible;
    return true;
  }
  Vector x = Vector::Zero(n);
  if ((form.rhs.array() < 0).any()) {
    Model model = form.as_model();
    std::fill(model.cost.begin(), model.cost.end(), 0.0);
    LpResult feasible;
    solve_lp(model, {}, limiter, feasible);
    result.outcome = feasible.outcome;
    result.certificate = feasible.certificate;
    if (feasible.x.empty()) return false;
    x = vector_of(feasible.x);
  }
  basis = vertex_near(form, x, limiter);
  if (size_of(basis) < n) throw BadStart::NoVertices;
  result.outcome = lp_outcome(Status::Stalled);
  return make_corner(form, basis, corner, limiter);
}

Status conclude(const InequalityForm& form, const VertexStep& step, Limiter& limiter,
                LpResult& result) {
  const Model model = form.as_model();
  const Scaling units = choose_scaling(model, limiter);
  const Proofs proofs(model, units, tol::kProof);
  if (step.leaving >= 0) {
    if (!proofs.unbounded(result.x, numbers_of(step.direction))) return Status::Stalled;
    result.ray = numbers_of(step.direction);
    return Status::Unbounded;
  }
  Numbers duals(model.rows());
  for (int k = 0; k < model.columns(); ++k)
    duals[step.corner.basis[k]] = -step.corner.multipliers[k];
  if (!proofs.optimal(result.x, duals)) return Status::Stalled;
  result.duals = duals;
  return Status::Optimal;
}

// A basis that comes round again brings in Bland's rule, which cannot cycle.
Status walk(const InequalityForm& form, Corner corner, const VertexOptions& options,
            Limiter& limiter, LpResult& result) {
  PivotRule rule = options.rule;
  std::set<Indices> seen;
  while (true) {
    if (!seen.insert(corner.basis).second) {
      if (rule == PivotRule::Bland) return Status::Stalled;
      rule = PivotRule::Bland;
      seen = {corner.basis};
    }
    VertexStep step;
    step.corner = corner;
    const int position = choose_edge(corner, rule);
    if (position >= 0) follow_edge(form, position, step);
    result.x = numbers_of(corner.vertex);
    if (options.visit) options.visit(step);
    if (step.entering < 0) return conclude(form, step, limiter, result);
    if (result.pivots >= options.most_pivots) return Status::IterationLimit;
    limiter.tick(form.rows.size());
    if (step.length > 0) seen.clear();
    if (!next_corner(form, step, corner, limiter)) return Status::Stalled;
    ++result.pivots;
  }
}

}  // namespace

void follow_edge(const InequalityForm& form, int position, VertexStep& step) {
  step.leaving = step.corner.basis[position];
  step.direction = 0.0 - step.corner.inverse.col(position).array();
  step.rates = clean_product(form.rows, step.direction);
  for (const int i : step.corner.basis) step.rates[i] = i == step.leaving ? -1 : 0;
  const Vector slacks = form.slacks(step.corner.vertex).cwiseMax(0);
  step.ratios = (step.rates.array() > 0).select(slacks.cwiseQuotient(step.rates), kNaN);
  for (int i = 0; i < size_of(slacks); ++i) {
    if (!(step.ratios[i] < step.length * (1 - tol::kTie))) continue;
    step.length = step.ratios[i];
    step.entering = i;
  }
}

bool next_corner(const InequalityForm& form, const VertexStep& step, Corner& corner,
                 Limiter& limiter) {
  Indices basis = step.corner.basis;
  std::replace(basis.begin(), basis.end(), step.leaving, step.entering);
  return make_corner(form, basis, corner, limiter);
}

void vertex_simplex(const InequalityForm& form, const VertexOptions& options, Limiter& limiter,
                    LpResult& result) {
  Corner corner;
  if (!find_start(form, options, limiter, corner, result)) return;
  result.outcome = {};
  result.outcome = lp_outcome(walk(form, corner, options, limiter, result));
}

}  // namespace optimlab::linear
