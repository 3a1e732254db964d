#pragma once

#include "linear/milp/search.h"

namespace optimlab::linear {

// Those who search one model: branch and cut in the first lane, and the scout in the second.
class Crew {
 public:
  // Points are checked against `own`, the user's model, of which `model` is a tighter form.
  Crew(const Model& own, const Model& model, const MilpOptions& options, Watch& watch,
       MilpResult& result);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() { tandem_.dismiss(); }

  Incumbent& incumbent() { return incumbent_; }

  SearchEnd search_together();
  // In one lane, and without presolve.
  SearchEnd search_unreduced();

 private:
  Task first_task();
  void run_scout();

  const Model& own_;
  const Model& model_;
  const MilpOptions& options_;
  MilpResult& result_;
  const Scaling scaling_;
  const double step_;
  Tandem tandem_;
  Partner scout_;
  Partner leader_;
  Incumbent incumbent_;
};

}  // namespace optimlab::linear
