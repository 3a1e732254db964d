#pragma once

#include "bridge/population_pool.h"
#include "heuristic/search.h"

namespace optimlab {

// R passes a choice as its position, from 0, among the values of the enumeration.
template <class Enumeration>
Enumeration list_choice(SEXP list, const char* name) {
  return static_cast<Enumeration>(static_cast<int>(list_number(list, name, 0)));
}

inline Index list_count(SEXP list, const char* name) {
  return static_cast<Index>(list_number(list, name, 0));
}

heuristic::Space space_of(SEXP space);

// A Session with what the metaheuristics add to it: a space, constraints, a pool and the user's
// own operators.
class SearchSession {
 public:
  // `problem` is the list that the R function search_problem() makes.
  explicit SearchSession(SEXP problem);

  heuristic::Context context();

  // Empty if `function` is NULL.
  heuristic::Hook hook(SEXP function);

  // Leaves the populations, if they are kept, in the problem's `state` however the run ends.
  SEXP run(heuristic::Search& search);

 private:
  heuristic::ScorerSettings scorer_settings();
  double violation(const Vector& x);
  void hand_over_archive();

  SEXP problem_;
  Session session_;
  heuristic::Space space_;
  heuristic::Generator random_;
  PopulationPool pool_;
  std::optional<UserMap> equality_;
  std::optional<UserMap> inequality_;
  Vector values_;
  double slack_;
  bool has_r_code_;
  heuristic::Scorer scorer_;
  heuristic::Archive archive_;
};

}  // namespace optimlab
