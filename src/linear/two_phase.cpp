#include "linear/two_phase.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/hash.h"
#include "linear/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kLeastPivotsPerRebuild = 50;
constexpr int kMostRepairs = 3;

class TwoPhase {
 public:
  TwoPhase(const DenseLp& lp, PivotRule rule, PivotTolerances tolerances,
           const TwoPhaseHooks& hooks, Limiter& limiter, TwoPhaseResult& result)
      : lp_(lp),
        rule_(rule),
        hooks_(hooks),
        limiter_(limiter),
        result_(result),
        form_(lp, tolerances.cancellation, limiter),
        tableau_(form_.cells(), form_.basis(), tolerances),
        cells_left_(hooks.most_recorded_cells) {
    result_.roles = form_.roles();
  }

  // False if rounding errors left it without a proven answer.
  bool solve() {
    if (form_.first_artificial() < tableau_.columns()) {
      if (!find_feasible_basis()) return false;
      if (result_.outcome.status == Status::Infeasible) return true;
    }
    return optimise();
  }

 private:
  enum class End : std::uint8_t { Optimal, Unbounded, Failed };

  bool find_feasible_basis() {
    Vector cost = Vector::Zero(tableau_.columns());
    cost.tail(tableau_.columns() - form_.first_artificial()).setConstant(-1);
    start_phase(1, cost);
    for (int repair = 0;; ++repair) {
      if (iterate() != End::Optimal) return false;
      if (tableau_.rhs(tableau_.rows()) == 0) break;
      const Vector multipliers = form_.duals(tableau_, cost_);
      if (proves_infeasible(lp_, multipliers)) {
        record(Tableau::kNone, Tableau::kNone);
        result_.certificate = multipliers;
        result_.outcome = {Status::Infeasible,
                           "No point satisfies all the constraints and bounds."};
        return true;
      }
      if (is_feasible(lp_, form_.point(tableau_))) break;
      if (repair == kMostRepairs || !rebuild()) return false;
    }
    remove_artificials();
    record(Tableau::kNone, Tableau::kNone);
    return true;
  }

  // An artificial variable that cannot leave marks a row that the others imply. It stays at zero.
  void remove_artificials() {
    for (Index i = 0; i < tableau_.rows(); ++i) {
      if (tableau_.basis()[i] < form_.first_artificial()) continue;
      tableau_.clear_rhs(i);
      Index column = 0;
      const auto entries = tableau_.cells().row(i).head(form_.first_artificial());
      if (entries.cwiseAbs().maxCoeff(&column) > tol::kTableauPivot) pivot(i, column);
    }
  }

  bool optimise() {
    start_phase(2, form_.cost());
    visit_vertex();
    for (int repair = 0; repair <= kMostRepairs; ++repair) {
      const End end = iterate();
      if (end == End::Failed) return false;
      result_.x = form_.point(tableau_);
      if (end == End::Optimal ? conclude_optimal() : conclude_unbounded()) return true;
      if (!rebuild()) return false;
    }
    return false;
  }

  bool conclude_optimal() {
    const Vector duals = form_.duals(tableau_, cost_);
    if (!proves_optimal(lp_, result_.x, duals)) return false;
    record(Tableau::kNone, Tableau::kNone);
    result_.duals = duals;
    result_.rhs_ranges = form_.rhs_ranges(tableau_);
    result_.outcome = {Status::Optimal, "No edge from this vertex improves the objective."};
    return true;
  }

  bool conclude_unbounded() {
    const Vector ray = form_.ray(tableau_, entering_);
    if (!proves_unbounded(lp_, result_.x, ray)) return false;
    record(Tableau::kNone, entering_);
    result_.ray = ray;
    result_.outcome = {Status::Unbounded,
                       "The objective improves without limit along `ray`; a constraint or a bound "
                       "may be missing."};
    return true;
  }

  void start_phase(int phase, const Vector& cost) {
    phase_ = phase;
    cost_ = cost;
    tableau_.price(cost_);
  }

  // The lexicographic rule cannot cycle in exact arithmetic. In case rounding defeats it, a
  // basis seen twice brings in Bland's rule, and one seen twice under that ends the attempt.
  End iterate() {
    std::vector<Index> reference = tableau_.basis();
    std::set<std::uint64_t> seen;
    bool bland = rule_ == PivotRule::Bland;
    if (bland) reference.clear();
    while (true) {
      if (!seen.insert(basis_key()).second) {
        if (bland) return End::Failed;
        bland = true;
        reference.clear();
        seen = {basis_key()};
      }
      const Index candidates = form_.first_artificial();
      entering_ =
          bland ? tableau_.first_column(candidates)
                : tableau_.steepest_column(
                      candidates, rule_ == PivotRule::Dantzig ? form_.units() : edge_lengths());
      if (entering_ == Tableau::kNone) return End::Optimal;
      const Index row = tableau_.leaving_row(entering_, reference);
      if (row == Tableau::kNone) return End::Unbounded;
      pivot(row, entering_);
      if (++since_rebuild_ >= std::max(kLeastPivotsPerRebuild, 2 * tableau_.rows()) && !rebuild())
        return End::Failed;
      if (phase_ == 2) visit_vertex();
    }
  }

  // In the user's units, over all the variables of the table.
  Vector edge_lengths() const {
    Vector basic_units(tableau_.rows());
    for (Index i = 0; i < tableau_.rows(); ++i) basic_units[i] = form_.units()[tableau_.basis()[i]];
    Vector squares = form_.units().cwiseAbs2();
    for (Index j = 0; j < tableau_.columns(); ++j) {
      squares[j] +=
          tableau_.cells().col(j).head(tableau_.rows()).cwiseProduct(basic_units).squaredNorm();
    }
    return squares.cwiseSqrt();
  }

  std::uint64_t basis_key() const {
    std::uint64_t key = 0;
    for (const Index column : tableau_.basis()) key += mixed((column + 1) * kGoldenGamma);
    return key;
  }

  void pivot(Index row, Index column) {
    limiter_.tick(tableau_.cells().size());
    record(row, column);
    if (tableau_.rhs(row) < 0) tableau_.clear_rhs(row);
    tableau_.pivot(row, column);
    tableau_.price(cost_);
    ++result_.pivots;
  }

  bool rebuild() {
    since_rebuild_ = 0;
    if (!tableau_.rebuild(form_.cells(), limiter_)) return false;
    tableau_.price(cost_);
    return true;
  }

  void visit_vertex() {
    result_.x = form_.point(tableau_);
    if (hooks_.vertex(result_.x)) throw Halt{{Status::Stopped, "The callback asked to stop."}};
  }

  void record(Index row, Index column) {
    cells_left_ -= tableau_.cells().size();
    if (cells_left_ < 0) return result_.tableaus.clear();
    const Index shown = phase_ == 1 ? tableau_.columns() : form_.first_artificial();
    result_.tableaus.push_back(
        {phase_, form_.unscaled(tableau_, shown), tableau_.basis(), row, column});
  }

  const DenseLp& lp_;
  PivotRule rule_;
  const TwoPhaseHooks& hooks_;
  Limiter& limiter_;
  TwoPhaseResult& result_;
  StandardForm form_;
  Tableau tableau_;
  Index cells_left_;
  int phase_ = 1;
  Vector cost_;
  Index entering_ = Tableau::kNone;
  Index since_rebuild_ = 0;
};

bool solves(const DenseLp& lp, PivotRule rule, const TwoPhaseHooks& hooks, Limiter& limiter,
            TwoPhaseResult& result) {
  for (const auto& [cancellation, pivot] : tol::kTableauAttempts) {
    if (TwoPhase(lp, rule, {cancellation, pivot}, hooks, limiter, result).solve()) return true;
    result = {};
    hooks.restart();
  }
  return false;
}

}  // namespace

void solve_two_phase(const DenseLp& lp, PivotRule rule, const TwoPhaseHooks& hooks,
                     Limiter& limiter, TwoPhaseResult& result) {
  try {
    if (solves(lp, rule, hooks, limiter, result)) return;
    result.outcome = {Status::Stalled,
                      "Rounding errors kept the answer from passing its check; try rescaling the "
                      "variables or the constraints."};
  } catch (const Halt& halt) {
    result.outcome = halt.outcome;
  }
}

}  // namespace optimlab
