#pragma once

#include "heuristic/global/global_search.h"
#include "heuristic/global/optima.h"

namespace optimlab::heuristic {

// Takes a point to the bottom of its basin: real variables by the local solver, whole numbers by
// steps and orders by rearranging. It lists the optima that it reaches.
class Descender {
 public:
  Descender(const Context& context, const GlobalSettings& settings);

  // `reach` is the first step as a share of the box. A descent that will not get below `level`, nor
  // into the list of optima, is given up.
  void descend(Candidate& point, double reach, double level = kInfinity);

  // For the best point of a population, and to the last digits.
  void finish(Candidate& point);

  bool has_derivatives() const { return solver_ != nullptr; }
  bool can_descend() const { return !noisy_ && (has_derivatives() || reals_.empty()); }
  const Optima& optima() const { return optima_; }
  // The evaluations of f so far, and in the same unit its look-ups and the algebra of descents.
  double work() const {
    return scorer_.objective().evaluations() + scorer_.memory().recalled() + overhead_;
  }

 private:
  bool is_still(const Vector& from, const Vector& to) const;
  bool slide(Candidate& point, double reach, double level, LocalSolver::Care care);
  void step_wholes(Candidate& point, double reach);
  bool step_whole(Candidate& point, Index i, double step, double reach);
  bool exchange_wholes(Candidate& point);
  void list(const Candidate& point);
  void reorder(Candidate& point);
  bool take_if_ahead(Candidate& point);

  const Space& space_;
  Scorer& scorer_;
  Generator& random_;
  Projection* projection_;
  bool noisy_;
  std::vector<Index> reals_;
  std::vector<Index> wholes_;
  std::unique_ptr<LocalSolver> solver_;
  Optima optima_;
  Candidate trial_;
  Vector probe_;
  Vector origin_;
  Vector previous_;
  double overhead_ = 0;
  // Since the point last moved. Without one, it is an optimum only for want of company.
  bool met_feasible_neighbour_ = false;
};

}  // namespace optimlab::heuristic
