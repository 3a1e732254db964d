#include "solve/plan.h"

#include <algorithm>

#include "program/structure/matrix_model.h"

namespace optimlab {

namespace {

// Up to these sizes, dense steps cost little.
constexpr Index kFewVariables = 30;
constexpr Index kMostForSqpFirst = 100;
constexpr Index kMostRowsForSqpFirst = 2000;
// Sparse derivatives keep a node for each operation, which for more is slower than patience.
constexpr Index kMostWorkForSecondOpinion = 500000;
// More work than this for each variable and row is a sign of dense data, which dense steps suit.
constexpr Index kMostSparseWork = 200;
// The most work of an instruction on single numbers.
constexpr Index kMostScalarWork = 8;

// The usual methods get these steps to finish in, where sparse Newton steps would cost little more
// or could rewrite kinks, which often do no harm.
constexpr Index kShortTurn = 100;
// A quasi-Newton method that needs more has met an ill-conditioned problem.
constexpr Index kSlowSteps = 1000;
// Or a long curved valley, which takes a few steps for each variable.
constexpr Index kSlowStepsPerVariable = 10;
// Enough where ill-conditioning is the only trouble.
constexpr Index kQuickNewtonSteps = 50;
// A method with second derivatives that needs more is not converging.
constexpr Index kSlowNewtonSteps = 500;

// The local methods settle a kinked function of this few variables, and with this many operations
// in it they do so in far less memory than its matrices would take.
constexpr Index kFewForKinks = 5;
constexpr Index kManyOperations = 2000000;

// The work beyond what as many instructions on single numbers would do.
Index vector_work(const Program* program) {
  if (program == nullptr) return 0;
  Index work = program->work;
  for (const Block& block : program->blocks)
    work -= kMostScalarWork * static_cast<Index>(block.code.size());
  return std::max<Index>(work, 0);
}

bool seems_sparse(const Problem& problem) {
  const ModelPrograms& all = problem.programs;
  return vector_work(all.objective) + vector_work(all.equality) + vector_work(all.inequality) <=
         kMostSparseWork * (problem.variables() + problem.rows());
}

// Whether the dense matrices of SQP fit.
bool fits_sqp(Index variables, Index rows) {
  return variables <= 1000 && rows * variables <= 20000000;
}

bool may_be_model(const Problem& problem) {
  if (!problem.may_be_read || !problem.is_compiled()) return false;
  const Program& objective = *problem.programs.objective;
  const bool has_many_kinks =
      (objective.kinks || objective.decides) &&
      (problem.variables() > kFewForKinks || objective.work < kManyOperations);
  return (problem.rows() > 0 || has_many_kinks) && structure::may_be_quadratic(problem.programs);
}

bool suits_local_methods(const Problem& problem, const std::string& method) {
  const bool is_dense = problem.rows() == 0 || fits_sqp(problem.variables(), problem.rows());
  if (!all_finite(problem.start_rows)) return false;
  if (method == "levenberg_marquardt") return problem.functions.objective().squares() > 0;
  if (method == "sqp") return is_dense;
  return problem.is_compiled() || (is_dense && method != "interior");
}

std::vector<Turn> local_plan(const Problem& problem, const std::string& method) {
  using A = Algorithm;
  const char* const asked = "it was asked for";
  if (method == "sqp") return {{A::Sqp, asked}};
  if (method == "interior") return {{A::Interior, asked}};
  if (method != "auto") return {{A::Unconstrained, asked}};

  const Index n = problem.variables();
  const bool may_be_sparse = problem.is_compiled() && !problem.has_own_derivatives;
  const char* const kinked = "kinks can be rewritten as constraints";
  const char* const unfinished = "the method before it did not finish";
  // Started far out on an asymptote, it could not tell that from an optimum.
  const Turn second_opinion = {A::Interior, unfinished, kSlowNewtonSteps, true};

  if (problem.rows() == 0) {
    Turn first = {A::Unconstrained, "there are no constraints but bounds"};
    const Turn again = {A::Unconstrained, unfinished};
    if (may_be_sparse && problem.has_kinks()) {
      first.most_steps = kShortTurn;
      return {first, {A::InteriorForKinks, kinked}, again};
    }
    if (!may_be_sparse || problem.programs.objective->work > kMostWorkForSecondOpinion)
      return {first};
    if (n <= kFewVariables) return {first, second_opinion, again};
    // Without vectors, a gradient costs nearly as much as all the sparse derivatives do.
    first.most_steps = kShortTurn;
    if (vector_work(problem.programs.objective) == 0) return {first, second_opinion, again};
    // Either may be the quicker by far, so each has a short turn before a long one.
    first.most_steps = kSlowSteps;
    return {first,
            {A::Interior, unfinished, kQuickNewtonSteps, true},
            {A::Unconstrained, unfinished, kSlowStepsPerVariable * n},
            second_opinion,
            again};
  }

  const char* const large = "the problem is large";
  if (!fits_sqp(n, problem.rows())) return {{A::Interior, large}};
  if (!may_be_sparse) return {{A::Sqp, "sparse derivatives cannot be used"}};
  if (n > kMostForSqpFirst || problem.rows() > kMostRowsForSqpFirst)
    return {{A::Interior, large}, {A::Sqp, unfinished}};
  if (n > kFewVariables && !problem.has_kinks() && seems_sparse(problem))
    return {{A::Interior, "the problem is sparse", kSlowNewtonSteps}, {A::Sqp, unfinished}};
  std::vector<Turn> turns = {
      {A::Sqp, "the problem is small", kSlowNewtonSteps}, second_opinion, {A::Sqp, unfinished}};
  if (problem.has_kinks()) turns.insert(turns.begin(), {A::InteriorForKinks, kinked});
  return turns;
}

}  // namespace

std::vector<Turn> plan(const Problem& problem, const std::string& method) {
  const Turn as_model = {Algorithm::Model, ""};
  std::vector<Turn> turns;
  const bool is_whole = !problem.integer.empty();
  if (!is_whole && suits_local_methods(problem, method)) turns = local_plan(problem, method);
  // With no time left to compile, a run can only report its start.
  const bool is_late = Limiter::now() >= problem.functions.objective().limiter().deadline();
  if ((is_whole ? problem.is_compiled() : method == "auto" && may_be_model(problem)) ||
      (is_late && turns.empty() && !problem.is_compiled()))
    turns.insert(turns.begin(), as_model);
  return turns;
}

}  // namespace optimlab
