#pragma once

#include "linear/milp/search.h"

namespace optimlab::linear {

// Those who search one model: branch and cut in the first thread, and the heuristic worker in the
// second.
class ParallelSearch {
 public:
  // Points are checked against `own`, the user's model, of which `model` is a tighter form.
  ParallelSearch(const Model& own, const Model& model, const MilpOptions& options, Limiter& limiter,
                 MilpResult& result);
  ParallelSearch(const ParallelSearch&) = delete;
  ParallelSearch& operator=(const ParallelSearch&) = delete;
  ~ParallelSearch() { scheduler_.dismiss(); }

  Incumbent& incumbent() { return incumbent_; }

  SearchEnd search_together();
  // In one thread, and without presolve.
  SearchEnd search_unreduced();

 private:
  Task first_task();
  void run_worker();

  const Model& own_;
  const Model& model_;
  const MilpOptions& options_;
  MilpResult& result_;
  const Scaling scaling_;
  const double step_;
  DeterministicScheduler scheduler_;
  Partner worker_;
  Partner leader_;
  Incumbent incumbent_;
};

}  // namespace optimlab::linear
