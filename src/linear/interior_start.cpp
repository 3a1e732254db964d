#include "linear/interior_start.h"

namespace optimlab::linear {

void InteriorStart::prepare() {
  if (run_) return;
  same_model_ = QuadraticModel::of(model_);
  run_.emplace(*same_model_,
               model_.columns() <= kMostDrawnVariables ? kDrawnTactics : kTactics.front(),
               limiter_);
}

bool InteriorStart::load_basis(const LpOptions& options, Index& steps) {
  ruled_out_ = true;
  prepare();
  const PathEnd end =
      run_->follow(tol::kCrossoverAccuracy, steps, options.most_pivots, options.visit);
  if (end == PathEnd::StepLimit || !(run_->errors().largest() < tol::kCrossoverUseless))
    return false;
  simplex_.cross_over(run_->best().x, run_->best().duals, run_->places());
  return true;
}

std::optional<LpEnd> InteriorStart::try_simplex(const std::function<LpEnd()>& solve,
                                                const std::function<void()>& count) {
  struct ChangeOfMethod {};
  std::optional<LpEnd> end;
  simplex_.on_pivot([&] {
    count();
    if (promises_to_be_quicker()) throw ChangeOfMethod();
  });
  try {
    end = solve();
  } catch (const ChangeOfMethod&) {
    simplex_.load(Basis(simplex_.basis()));
  }
  simplex_.on_pivot(count);
  return end;
}

bool InteriorStart::promises_to_be_quicker() {
  // No model is analysed before its pivots have cost about as much as that will.
  constexpr double kLeastWork = 2e7;
  constexpr double kAnalysisPerEntry = 200;
  constexpr double kUsualSteps = 30;
  constexpr double kLeastGain = 1.5e8;
  constexpr double kMemory = 0.95;
  if (ruled_out_) return false;
  const double work = simplex_.work_of_pivot();
  spent_ += work;
  recent_pivot_ = kMemory * recent_pivot_ + (1 - kMemory) * work;
  if (spent_ < std::max(kLeastWork, kAnalysisPerEntry * model_.by_column.nonzeros())) return false;
  try {
    prepare();
  } catch (const Halt& halt) {
    if (halt.outcome.status != Status::Stalled) throw;
    ruled_out_ = true;
    return false;
  }
  // A run takes a pivot for each row or more, and one that has passed that may be half done.
  const auto done = static_cast<double>(simplex_.pivots());
  const double to_come = std::max(std::min(model_.rows(), model_.columns()) - done, done);
  return to_come * recent_pivot_ > margin_ * (kUsualSteps * run_->work_of_step() + kLeastGain);
}

}  // namespace optimlab::linear
