#pragma once

#include <optional>

#include "core/limiter.h"
#include "linear/presolve/postsolve.h"
#include "linear/presolve/working_model.h"

namespace optimlab::linear {

struct Presolved {
  Model model;
  Postsolve postsolve;
};

// A smaller model with the same optimum, or nothing if there is no feasible point. The tolerances
// assume a scaled model. If any variable is integer, only points can be postsolved, not bases.
std::optional<Presolved> presolve(Model model, Limiter& limiter);

// The rules, which are spread over the files of this folder.
class Presolver {
 public:
  Presolver(Model model, Limiter& limiter);
  std::optional<Presolved> run();

 private:
  void sweep();
  bool may_go_on();
  void tighten(int j, Interval bounds);
  void fix(int j, double value);
  void substitute(int i, int j);
  bool is_penalty(int j, double pivot) const;
  bool keeps_integrality(int i, int j, double pivot);
  Interval limits(int i) const { return {w_.row_lower[i], w_.row_upper[i]}; }
  Interval bounds(int j) const { return {w_.lower[j], w_.upper[j]}; }
  Interval implied(int i, int j, double entry);

  void examine_row(int i);
  void force_row(int i, bool at_upper);
  void eliminate_pair(int i);
  void merge_parallel_rows();
  void merge_rows(int kept, int removed, double ratio);

  void examine_column(int j);
  bool fix_if_unopposed(int j);
  void examine_singleton(int j, int i, double entry);
  void substitute_if_free(int j);
  void fix_dominated_columns();

  void strengthen_row(int i);
  void tighten_coefficients(int i);
  void round_limits(int i);

  Limiter& limiter_;
  Index most_work_;
  Index reported_work_ = 0;
  WorkingModel w_;
  Postsolve postsolve_;
  bool has_integers_;
  bool infeasible_ = false;
  bool substituting_ = false;
  bool tightening_continuous_ = false;
  Entries row_;
  Entries column_;
  Entries scratch_;
};

}  // namespace optimlab::linear
