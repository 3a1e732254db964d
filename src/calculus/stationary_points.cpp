#include "calculus/stationary_points.h"

#include <algorithm>
#include <bitset>
#include <deque>
#include <numeric>

#include "calculus/tolerances.h"
#include "core/factorizations.h"

namespace optimlab {

namespace {

// For the searches that only explain a case, or whose equations outnumber their unknowns.
constexpr Index kFewStarts = 16;
// The widths by which the box grows on each side, where it has no solution.
constexpr double kWiderBox = 10;

class CaseSearch {
 public:
  CaseSearch(Constrained& problem, const StationarySearch& search)
      : problem_(problem), search_(search), n_(search.lower.size()) {}

  StationaryPoints run() && {
    const Index inequalities = problem_.size() - problem_.equalities();
    std::vector<std::uint32_t> subsets(std::size_t{1} << inequalities);
    std::iota(subsets.begin(), subsets.end(), 0);
    std::stable_sort(subsets.begin(), subsets.end(), [](std::uint32_t a, std::uint32_t b) {
      return std::bitset<32>(a).count() < std::bitset<32>(b).count();
    });
    std::vector<bool> compatible(subsets.size());
    for (const std::uint32_t subset : subsets) {
      if (room() == 0) break;
      ActiveSetCase found;
      found.active.resize(problem_.equalities());
      std::iota(found.active.begin(), found.active.end(), 0);
      bool parts_compatible = true;
      for (Index i = 0; i < inequalities; ++i) {
        if (((subset >> i) & 1U) == 0) continue;
        found.active.push_back(problem_.equalities() + i);
        parts_compatible = parts_compatible && compatible[subset ^ (1U << i)];
      }
      const bool overdetermined = subset != 0 && static_cast<Index>(found.active.size()) > n_;
      if (!overdetermined || parts_compatible)
        solve(found, overdetermined ? std::min(search_.starts, kFewStarts) : search_.starts);
      compatible[subset] = found.compatible;
      result_.cases.push_back(std::move(found));
    }
    return std::move(result_);
  }

 private:
  Index room() const { return search_.most_points - static_cast<Index>(result_.points.size()); }

  const SolutionSets& sets_of(const ActiveSetCase& found, Equations kind, Index starts,
                              double growth = 0) {
    const Vector more = growth * (search_.upper - search_.lower);
    searches_
        .emplace_back(problem_, search_.lower - more, search_.upper + more, found.active, kind,
                      search_.examine)
        .search(starts, search_.most_points);
    return searches_.back();
  }

  void solve(ActiveSetCase& found, Index starts) {
    keep(found, sets_of(found, Equations::Stationary, starts));
    if (are_curved(found.active)) keep(found, sets_of(found, Equations::Dependent, 1 + starts / 4));
    found.compatible = found.active.empty() || !found.solutions.empty();
    if (!found.solutions.empty()) return;
    // Only polynomials are sure to be harmless outside the user's box.
    if (problem_.trust() == Trust::Polynomial) {
      for (const SolutionSet& set :
           sets_of(found, Equations::Stationary, kFewStarts, kWiderBox).sets()) {
        if (is_outside(set.at.x)) found.solutions.push_back(set);
      }
    }
    if (found.compatible) return;
    const auto& meeting = sets_of(found, Equations::Feasible, kFewStarts).sets();
    found.compatible = !meeting.empty() || !found.solutions.empty();
    if (std::any_of(meeting.begin(), meeting.end(),
                    [](const SolutionSet& set) { return all_finite(set.report.gradient); }))
      return;
    for (const SolutionSet& set : meeting) {
      if (set.verdict == CaseVerdict::NoDerivative) found.solutions.push_back(set);
    }
  }

  bool is_outside(const Vector& x) const {
    return (x.array() < search_.lower.array() || x.array() > search_.upper.array()).any();
  }

  // Linear constraints have multipliers at an optimum even if their gradients are dependent.
  bool are_curved(const std::vector<Index>& active) const {
    const auto normals = [&](double share, double tilt) {
      const Vector shares = Vector::LinSpaced(n_, share, share + tilt);
      const Vector x = search_.lower + shares.cwiseProduct(search_.upper - search_.lower);
      return rows_of(problem_.jacobian(x, problem_.values(x)), active);
    };
    if (active.empty()) return false;
    const Matrix here = normals(0.31, 0.12);
    return !((here - normals(0.83, -0.19)).array().abs() <= tol::kSamePoint * here.array().abs())
                .all();
  }

  // A smooth function that is no polynomial is flat all round a point only where it underflows.
  bool is_underflow(const SolutionSet& set) const {
    if (problem_.objective().trust() != Trust::Smooth) return false;
    const Vector reach = tol::kIsolated * (search_.upper - search_.lower);
    const Vector step = reach.cwiseProduct(Vector::LinSpaced(n_, 1, 0.61));
    Vector gradient(n_);
    for (const double side : {1.0, -1.0}) {
      const Vector x = set.at.x + side * step;
      problem_.objective().gradient({x, problem_.objective().value(x)}, gradient);
      if ((gradient.array().abs() < tol::kLeastDenominator).all()) return true;
    }
    return false;
  }

  void keep(ActiveSetCase& found, const SolutionSets& source) {
    for (const SolutionSet& set : source.sets()) {
      if (is_underflow(set)) continue;
      const bool irregular = !set.report.regular && !set.report.stationary;
      if (irregular && set.verdict == CaseVerdict::Infeasible) continue;
      const auto holds_it = [&](const std::pair<const SolutionSets*, const SolutionSet*>& known) {
        return known.first->contains(*known.second, set.at);
      };
      const bool is_new = std::none_of(known_.begin(), known_.end(), holds_it);
      if (is_new || set.verdict != CaseVerdict::Irregular || irregular)
        found.solutions.push_back(set);
      if (!is_new || set.verdict == CaseVerdict::Infeasible || room() == 0) continue;
      SolutionSet point = set;
      point.report = search_.examine(set.at, nullptr);
      if (!point.report.feasible || (!point.report.stationary && point.report.regular)) continue;
      known_.emplace_back(&source, &set);
      result_.points.push_back(std::move(point));
    }
  }

  Constrained& problem_;
  const StationarySearch& search_;
  Index n_;
  std::deque<SolutionSets> searches_;
  std::vector<std::pair<const SolutionSets*, const SolutionSet*>> known_;
  StationaryPoints result_;
};

}  // namespace

StationaryPoints find_stationary_points(Constrained& problem, const StationarySearch& search) {
  return CaseSearch(problem, search).run();
}

}  // namespace optimlab
