#include "bridge/compile.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "bridge/convert.h"
#include "bridge/program_cache.h"
#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "program/evaluator.h"
#include "program/structure/expression_graph.h"

namespace optimlab {

namespace {

using translator::CallPlans;
using translator::LoopPlans;
using translator::Refusal;
using translator::Translator;

// A program may order its sums otherwise than R, which changes a value by about this share.
constexpr double kSameValue = 1e-12;
// A long calculation gathers more, and yet far less than a wrong translation would show.
constexpr double kCloseValue = 1e-9;
// Where large terms cancel, rounding is relative to them, not to the result.
constexpr double kRoundingOfTerms = 1e-13;
// Larger terms excuse no more, or one huge constant would let any error pass.
constexpr double kMostCancellation = 1e6;

constexpr int kMostAttempts = 40;

constexpr const char* kSpecialCase =
    "at the starting point it meets a special case that only R handles";

// What is translated, and what is known of it from earlier attempts.
struct Task {
  SEXP f;
  SEXP x;
  SEXP dots;
  SEXP report;
  Limiter& limiter;
  LoopPlans loops;
  CallPlans calls{};
  bool keeps_logic = false;
  bool hides_names = true;  // see Captures
  bool marks_probabilities = false;
};

// Returns finish(translator, value) for the value of f, and starts again while loops learn.
template <class Finish>
auto translated(Task& task, const Finish& finish) {
  // Any obstacle may be due to the hidden names, so nothing is learnt from it.
  const auto show_names = [&task, loops = task.loops, calls = task.calls] {
    task.hides_names = false;
    task.loops = loops;
    task.calls = calls;
  };
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    translator::Captures captures(task.hides_names);
    try {
      task.calls.first_call = R_NilValue;
      Builder builder(Rf_xlength(task.x), task.limiter);
      Translator translator(builder, captures, task.loops, task.calls, task.report);
      translator.keeps_logic = task.keeps_logic;
      translator.marks_probabilities = task.marks_probabilities;
      if (task.marks_probabilities) captures.stop_recording();
      // These make a program that is particular to its starting point.
      if (task.keeps_logic || task.loops.unroll_all || task.calls.allowed)
        captures.stop_recording();
      const translator::Value f = captures.handed(task.f);
      const translator::Value x = captures.handed(task.x);
      translator::Arguments arguments = captures.members(captures.handed(task.dots));
      arguments.insert(arguments.begin(),
                       {R_NilValue, make_numbers(builder.inputs(), translator::kDouble, x->shape)});
      translator::Frame caller;
      caller.environment = R_GlobalEnv;
      return finish(translator, translator.apply(f, std::move(arguments), caller));
    } catch (const LoopPlans::Retry&) {
      if (captures.has_hidden_names()) show_names();
    } catch (const Refusal&) {
      if (!captures.has_hidden_names()) throw;
      show_names();
    } catch (const std::length_error&) {
      throw Refusal{R_NilValue, "its program would need more than 8 GB"};
    }
  }
  throw Refusal{R_NilValue, "it has too many loops whose variables change size"};
}

// The memory that a program's code and constants take, in numbers.
Index cells_in(const Program& program) {
  std::size_t cells = program.gathers.size();
  for (const Block& block : program.blocks)
    cells += block.code.size() * sizeof(Instruction) / sizeof(double);
  for (const VectorConstant& vector : program.vectors) cells += vector.span.length;
  return static_cast<Index>(cells);
}

std::unique_ptr<Compiled> finished(const Translator& translator, Builder builder, Span output) {
  auto compiled = std::make_unique<Compiled>();
  compiled->program = std::move(builder).finish(output);
  translator::Captures& captures = translator.captures();
  captures.hold(cells_in(compiled->program));
  if (!compiled->program.calls.empty()) captures.stop_recording();
  captures.seal();
  compiled->captures = captures;
  if (compiled->program.calls_r) compiled->left_to_r = translator.call_plans().first_call;
  return compiled;
}

std::unique_ptr<Compiled> translate(Task& task) {
  return translated(task, [](Translator& translator, translator::Value result) {
    if (result) result = translator::as_numbers(translator, translator::as_result(result));
    if (result && result->kind == translator::Kind::Unsettled)
      translator.refuse("the size or type of its result depends on x");
    const Span output = span_of(translator, numeric(translator, result));
    return finished(translator, std::move(translator.builder()), output);
  });
}

enum class Check : std::uint8_t { Agrees, Differs, FallsBack };

Check check(const Program& program, const Task& task, SEXP expected) {
  Evaluator evaluator(program, task.limiter);
  if (program.output.length != Rf_xlength(expected)) return Check::Differs;
  if (!evaluator.evaluate(to_vector(task.x))) return Check::FallsBack;
  const Vector values = Eigen::Map<const Vector>(evaluator.output(), program.output.length);
  const Vector allowed = evaluator.allowed_errors();
  double scale = -1;
  const auto agrees = [&](Index i) {
    const double wanted = REAL(expected)[i];
    if (wanted == values[i] || (std::isnan(wanted) && std::isnan(values[i]))) return true;
    const double error = std::abs(wanted - values[i]);
    if (!std::isfinite(error)) return false;
    if (error <= kSameValue * std::abs(wanted) + allowed[i]) return true;
    if (scale < 0) scale = evaluator.largest_value();
    return error <=
           kCloseValue * std::abs(wanted) +
               kRoundingOfTerms * std::min(scale, kMostCancellation * (1 + std::abs(wanted)));
  };
  for (Index i = 0; i < values.size(); ++i) {
    if (!agrees(i)) return Check::Differs;
  }
  return Check::Agrees;
}

// A short loop around longer ones is first written out, since more compiles that way. Kept as a
// loop it is faster, provided that the whole nest becomes vector code. Null if it does not.
std::unique_ptr<Compiled> with_nests_rolled(Task task) {
  LoopPlans& plans = task.loops;
  plans.roll_nests = std::any_of(plans.plans.begin(), plans.plans.end(), [](const auto& entry) {
    return entry.second.holds_rolled && !entry.second.unroll;
  });
  if (!plans.roll_nests) return nullptr;
  try {
    std::unique_ptr<Compiled> compiled = translate(task);
    return compiled->program.loops ? nullptr : std::move(compiled);
  } catch (const Refusal&) {
    return nullptr;
  }
}

std::unique_ptr<Compiled> translate_and_check(Task& task, SEXP expected) {
  std::unique_ptr<Compiled> compiled = translate(task);
  if (std::unique_ptr<Compiled> nested = with_nests_rolled(task)) {
    if (check(nested->program, task, expected) == Check::Agrees) return nested;
  }
  Check outcome = check(compiled->program, task, expected);
  // Within a loop, an index such as x[-i] is known only once the loop is written out.
  if (outcome == Check::FallsBack && task.loops.rolled_count > 0) {
    task.loops.unroll_all = true;
    compiled = translate(task);
    outcome = check(compiled->program, task, expected);
  }
  if (outcome == Check::Agrees) return compiled;
  throw Refusal{R_NilValue, outcome == Check::Differs
                                ? "its program does not give R's value at the starting point"
                                : kSpecialCase};
}

bool only_calls_r(const Program& program) {
  const auto computes = [](const Instruction& in) {
    const Op op = in.op == Op::Map ? in.mapped : in.op;
    return op != Op::Call && op != Op::Copy && op != Op::Gather && op != Op::Negate;
  };
  return program.calls_r &&
         std::none_of(program.blocks.begin(), program.blocks.end(), [&](const Block& block) {
           return std::any_of(block.code.begin(), block.code.end(), computes);
         });
}

CompiledResiduals translate_residuals(Task& task) {
  const auto finish = [&](Translator& translator, const translator::Value& result) {
    CompiledResiduals all{translator::constraint_rows(translator, result), nullptr, nullptr};
    const auto program = [&](Builder builder, bool of_equalities) {
      const Span output = all.rows.residuals(builder, of_equalities);
      if (output.length == 0) return std::unique_ptr<Compiled>();
      std::unique_ptr<Compiled> compiled = finished(translator, std::move(builder), output);
      if (!Evaluator(compiled->program, task.limiter).evaluate(to_vector(task.x)))
        throw Refusal{R_NilValue, kSpecialCase};
      return compiled;
    };
    all.equalities = program(translator.builder(), true);
    all.inequalities = program(std::move(translator.builder()), false);
    return all;
  };
  try {
    return translated(task, finish);
  } catch (const Refusal& refusal) {
    // A refusal of no call may be due to a loop that stayed one.
    if (!refusal.call.isNULL() || task.loops.rolled_count == 0) throw;
    task.loops.unroll_all = true;
    return translated(task, finish);
  }
}

// Calls are left to R only as a last resort, since writing a loop out removes many an obstacle and
// keeps derivatives exact.
template <class Attempt>
auto with_calls_left_to_r(Task& task, const Attempt& attempt) {
  const LoopPlans fresh = task.loops;
  task.calls.start = task.x;
  try {
    return attempt(nullptr);
  } catch (const Refusal& first) {
    if (!task.calls.wanted) throw;
    task.loops = fresh;
    task.calls.allowed = true;
    return attempt(&first);
  }
}

}  // namespace

std::unique_ptr<Compiled> compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report,
                                  Limiter& limiter) {
  Task task{f, x, dots, report, limiter, {}};
  std::unique_ptr<Compiled> earlier = reused({f, x, dots}, report);
  if (earlier && check(earlier->program, task, expected) == Check::Agrees) return earlier;
  task.loops.values = Rf_xlength(expected);
  return with_calls_left_to_r(task, [&](const Refusal* first) {
    std::unique_ptr<Compiled> compiled = translate_and_check(task, expected);
    if (first != nullptr && only_calls_r(compiled->program)) throw Refusal(*first);
    return compiled;
  });
}

CompiledLikelihood compile_likelihood(SEXP f, SEXP x, double sign, SEXP report, Limiter& limiter) {
  Task task{f, x, R_NilValue, report, limiter, {}};
  task.marks_probabilities = true;
  const auto finish = [&](Translator& translator, translator::Value result) {
    if (result) result = translator::as_numbers(translator, translator::as_result(result));
    const Span output = span_of(translator, numeric(translator, result));
    CompiledLikelihood all{fit::read_likelihood(translator.builder(), output, to_vector(x), sign),
                           nullptr};
    if (all.reading.terms.length > 0)
      all.terms = finished(translator, std::move(translator.builder()), all.reading.terms);
    return all;
  };
  return with_calls_left_to_r(task, [&](const Refusal*) {
    for (;; task.loops.unroll_all = true) {
      try {
        return translated(task, finish);
      } catch (const structure::Obstacle& obstacle) {
        if (!obstacle.depends_on_point || task.loops.unroll_all || task.loops.rolled_count == 0)
          throw Refusal{R_NilValue, "it " + obstacle.reason};
      }
    }
  });
}

CompiledResiduals compile_residuals(SEXP f, SEXP x, Index size, SEXP report, Limiter& limiter) {
  Task task{f, x, R_NilValue, report, limiter, {}};
  // One truth value may stand for many comparisons.
  task.loops.values = size + Rf_xlength(x);
  task.keeps_logic = true;
  return with_calls_left_to_r(task, [&](const Refusal*) { return translate_residuals(task); });
}

}  // namespace optimlab
