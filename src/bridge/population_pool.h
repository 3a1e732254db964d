#pragma once

#include <atomic>
#include <deque>

#include "bridge/function_session.h"
#include "heuristic/scorer.h"

namespace optimlab {

// Evaluates a population on threads if f is compiled, and through the problem's `batch`, an R
// function that may use other processes, if f is left to R.
class PopulationPool final : public heuristic::Pool {
 public:
  PopulationPool(SEXP problem, FunctionSession& session);

  bool available() override;
  void evaluate(const Matrix& points, const std::vector<Index>& chosen, double* values) override;

 private:
  struct Worker {
    Worker(const Program& program, Limiter::Poll poll)
        : limiter(kInfinity, std::move(poll)), evaluator(program, limiter) {}
    Limiter limiter;
    Evaluator evaluator;
  };

  bool is_compiled();
  double value_here(const Vector& x);
  double timed_value(const Vector& x);
  void on_threads(const Matrix& points, const Index* chosen, Index count, double* values);
  void in_batch(const Matrix& points, const std::vector<Index>& chosen, double* values);

  FunctionSession& session_;
  const Compiled* compiled_;
  SEXP batch_;
  int threads_;
  double seconds_each_ = kInfinity;
  Vector point_;
  std::deque<Worker> workers_;
  std::atomic<bool> cancelled_{false};
};

}  // namespace optimlab
