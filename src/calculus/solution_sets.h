#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "calculus/lagrange_solver.h"
#include "verify/optimality.h"

namespace optimlab {

enum class CaseVerdict : std::uint8_t { Holds, WrongSign, Infeasible, Irregular, NoDerivative };

// A solution of one case's equations, or a connected set of them with one verdict.
struct SolutionSet {
  Point at;
  CaseVerdict verdict = CaseVerdict::Holds;
  Optimality report;            // with just the case's constraints
  std::vector<Vector> members;  // the other points that were found to be connected with it
};

// The examination of a point, with only the `held` constraints if those are given.
using Examination = std::function<Optimality(const Point&, const std::vector<Index>* held)>;

// Collects the distinct solutions of one system of equations in a box.
class SolutionSets {
 public:
  SolutionSets(Constrained& problem, const Vector& lower, const Vector& upper,
               const std::vector<Index>& active, Equations kind, const Examination& examine);

  // Solves from that many starts, spread evenly, or until there are `most` sets.
  void search(Index starts, Index most);

  const std::vector<SolutionSet>& sets() const { return sets_; }

  // Whether x lies in that set.
  bool contains(const SolutionSet& set, const Point& at) const;

 private:
  double distance(const Vector& a, const Vector& b) const;
  const Vector& nearest(const SolutionSet& set, const Vector& x) const;
  Point point_at(const Vector& x) const;
  std::optional<SolutionSet> judge(const Point& at) const;
  std::optional<SolutionSet> solve_from(const Vector& start) const;
  Point snapped(const Point& at) const;
  bool connected(const Vector& from, const Vector& to, CaseVerdict verdict) const;
  void add(SolutionSet found);
  void extend(const Vector& x);
  void simplify(SolutionSet& set) const;

  Constrained& problem_;
  Vector lower_;
  Vector upper_;
  std::vector<Index> active_;
  Equations kind_;
  const Examination& examine_;
  LagrangeSolver solver_;
  std::vector<SolutionSet> sets_;
};

}  // namespace optimlab
