#pragma once

#include "bridge/choice.h"
#include "bridge/draws.h"
#include "bridge/population_pool.h"
#include "heuristic/search.h"

namespace optimlab {

heuristic::Space space_of(SEXP space);

// A FunctionSession with what the metaheuristics add to it: a space, constraints, a pool and the
// user's own operators.
class HeuristicSession {
 public:
  // `problem` is the list that the R function search_problem() makes.
  explicit HeuristicSession(SEXP problem);

  heuristic::Context context();

  // For a method that follows slopes.
  Objective& objective() { return session_.objective(); }
  Mapping& equality() { return equality_mapping_; }
  Mapping& inequality() { return inequality_mapping_; }
  heuristic::Projection& projection() { return projection_; }

  // Empty if `function` is NULL.
  heuristic::Hook hook(SEXP function);
  // The same for a value of the R function space_map(), which stops between points when time is up.
  heuristic::Hook pointwise_hook(SEXP function);

  // Leaves the search's own findings in the problem's `state` however the run ends.
  SEXP run(heuristic::Search& search);

 private:
  std::unique_ptr<UserMap> map_of(const char* name);
  heuristic::ScorerSettings scorer_settings();
  heuristic::Hook hook(SEXP function, bool takes_deadline);
  double violation(const Vector& x);
  void hand_over(const heuristic::Search& search);

  SEXP problem_;
  FunctionSession session_;
  heuristic::Space space_;
  Draws draws_;
  heuristic::Generator random_;
  PopulationPool pool_;
  std::unique_ptr<UserMap> equality_;
  std::unique_ptr<UserMap> inequality_;
  Mapping equality_mapping_;
  Mapping inequality_mapping_;
  heuristic::Projection projection_;
  Vector values_;
  double slack_;
  bool has_r_code_;
  heuristic::Scorer scorer_;
  heuristic::Archive archive_;
};

}  // namespace optimlab
