#include "bridge/compile.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "bridge/convert.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/pieces.h"
#include "program/evaluator.h"

namespace optimlab {

namespace {

using translator::LoopPlans;
using translator::PiecePlans;

// A program may order its sums otherwise than R, which changes a value by about this share.
constexpr double kSameValue = 1e-12;
// A long calculation gathers more, and yet far less than a wrong translation would show.
constexpr double kCloseValue = 1e-9;
// Where large terms cancel, rounding is relative to them, not to the result.
constexpr double kRoundingOfTerms = 1e-13;
// Larger terms excuse no more, or one huge constant would let any error pass.
constexpr double kMostCancellation = 1e6;
using translator::Refusal;

constexpr int kMostAttempts = 40;

// What is translated, and what is known of it from earlier attempts.
struct Task {
  SEXP f;
  SEXP x;
  SEXP dots;
  SEXP report;
  LoopPlans loops;
  PiecePlans pieces;
};

std::unique_ptr<Compiled> translate_once(Task& task) {
  auto& [f, x, dots, report, loops, pieces] = task;
  pieces.first_call = R_NilValue;
  auto compiled = std::make_unique<Compiled>();
  Builder builder(Rf_xlength(x));
  translator::Translator translator(builder, compiled->captures, loops, pieces, report);
  translator::Arguments arguments = translator::constant_items(dots);
  arguments.insert(
      arguments.begin(),
      {R_NilValue, make_numbers(builder.inputs(), translator::kDouble, translator::shape_of(x))});
  translator::Frame caller;
  caller.environment = R_GlobalEnv;
  translator::Value result =
      translator.apply(translator::make_constant(f), std::move(arguments), caller);
  if (result) result = translator::as_numbers(translator, translator::as_result(result));
  if (result && result->kind == translator::Kind::Unsettled) {
    translator.refuse("the size or type of its result depends on x");
  }
  const Span output = span_of(translator, numeric(translator, result));
  compiled->program = std::move(builder).finish(output);
  if (!compiled->program.calls.empty()) compiled->left_to_r = pieces.first_call;
  return compiled;
}

std::unique_ptr<Compiled> translate(Task& task) {
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    try {
      return translate_once(task);
    } catch (const LoopPlans::Retry&) {
      continue;
    } catch (const std::length_error&) {
      throw Refusal{R_NilValue, "its program would need more than 8 GB"};
    }
  }
  throw Refusal{R_NilValue, "it has too many loops whose variables change size"};
}

enum class Check : std::uint8_t { Agrees, Differs, Declines };

Check check(const Program& program, SEXP x, SEXP expected) {
  Limiter limiter = interruptible_limiter();
  Evaluator evaluator(program, limiter);
  if (program.output.length != Rf_xlength(expected)) return Check::Differs;
  if (!evaluator.evaluate(to_vector(x))) return Check::Declines;
  double scale = -1;
  const bool equal = std::equal(
      REAL(expected), REAL(expected) + program.output.length, evaluator.output(),
      [&](double wanted, double got) {
        if (wanted == got || (std::isnan(wanted) && std::isnan(got))) return true;
        const double error = std::abs(wanted - got);
        if (!std::isfinite(error)) return false;
        if (error <= kSameValue * std::abs(wanted)) return true;
        if (scale < 0) scale = evaluator.largest_value();
        return error <=
               kCloseValue * std::abs(wanted) +
                   kRoundingOfTerms * std::min(scale, kMostCancellation * (1 + std::abs(wanted)));
      });
  return equal ? Check::Agrees : Check::Differs;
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
    if (check(nested->program, task.x, expected) == Check::Agrees) return nested;
  }
  Check outcome = check(compiled->program, task.x, expected);
  // Within a loop, an index such as x[-i] is known only once the loop is written out.
  if (outcome == Check::Declines && compiled->program.loops) {
    task.loops.unroll_all = true;
    compiled = translate(task);
    outcome = check(compiled->program, task.x, expected);
  }
  if (outcome == Check::Agrees) return compiled;
  throw Refusal{R_NilValue,
                outcome == Check::Differs
                    ? "its program does not give R's value at the starting point"
                    : "at the starting point it meets a special case that only R handles"};
}

bool only_calls_r(const Program& program) {
  const auto computes = [](const Instruction& in) {
    const Op op = in.op == Op::Map ? in.mapped : in.op;
    return op != Op::Call && op != Op::Copy && op != Op::Gather && op != Op::Negate;
  };
  return !program.calls.empty() &&
         std::none_of(program.blocks.begin(), program.blocks.end(), [&](const Block& block) {
           return std::any_of(block.code.begin(), block.code.end(), computes);
         });
}

}  // namespace

std::unique_ptr<Compiled> compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report) {
  LoopPlans fresh;
  // A function that returns only some of the values that it computes says how many there are.
  SEXP computed = Rf_getAttrib(f, Rf_install("computed"));
  fresh.values = std::max<Index>(Rf_xlength(expected), Rf_asInteger(computed));
  Task task{f, x, dots, report, fresh, {}};
  try {
    return translate_and_check(task, expected);
  } catch (const Refusal&) {
    if (!task.pieces.wanted) throw;
    // Only now, since writing a loop out removes many an obstacle and keeps derivatives exact.
    task.loops = fresh;
    task.pieces.start = x;
    std::unique_ptr<Compiled> compiled = translate_and_check(task, expected);
    if (only_calls_r(compiled->program)) throw;
    return compiled;
  }
}

}  // namespace optimlab
