#include "bridge/compile.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "bridge/convert.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "program/evaluator.h"

namespace optimlab {

namespace {

using translator::LoopPlans;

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

std::unique_ptr<Compiled> translate_once(SEXP f, SEXP x, SEXP dots, LoopPlans& plans, SEXP report) {
  auto compiled = std::make_unique<Compiled>();
  Builder builder(Rf_xlength(x));
  translator::Translator translator(builder, compiled->captures, plans, report);
  translator::Arguments arguments = translator::constant_items(dots);
  arguments.insert(
      arguments.begin(),
      {R_NilValue, make_numbers(builder.inputs(), translator::kDouble, translator::shape_of(x))});
  translator::Frame caller;
  caller.environment = R_GlobalEnv;
  translator::Value result =
      translator.apply(translator::make_constant(f), std::move(arguments), caller);
  if (result) result = translator::as_result(result);
  if (result && result->kind == translator::Kind::Unsettled) {
    translator.refuse("the size or type of its result depends on x");
  }
  const Span output = span_of(translator, numeric(translator, result));
  compiled->program = std::move(builder).finish(output);
  return compiled;
}

std::unique_ptr<Compiled> translate(SEXP f, SEXP x, SEXP dots, LoopPlans& plans, SEXP report) {
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    try {
      return translate_once(f, x, dots, plans, report);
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
  Watch watch = interruptible_watch();
  Evaluator evaluator(program, watch);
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
std::unique_ptr<Compiled> with_nests_rolled(SEXP f, SEXP x, SEXP dots, LoopPlans plans,
                                            SEXP report) {
  plans.roll_nests = std::any_of(plans.plans.begin(), plans.plans.end(), [](const auto& entry) {
    return entry.second.holds_rolled && !entry.second.unroll;
  });
  if (!plans.roll_nests) return nullptr;
  try {
    std::unique_ptr<Compiled> compiled = translate(f, x, dots, plans, report);
    return compiled->program.loops ? nullptr : std::move(compiled);
  } catch (const Refusal&) {
    return nullptr;
  }
}

}  // namespace

std::unique_ptr<Compiled> compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report) {
  LoopPlans plans;
  // A function that returns only some of the values that it computes says how many there are.
  SEXP computed = Rf_getAttrib(f, Rf_install("computed"));
  plans.values = std::max<Index>(Rf_xlength(expected), Rf_asInteger(computed));
  std::unique_ptr<Compiled> compiled = translate(f, x, dots, plans, report);
  if (std::unique_ptr<Compiled> nested = with_nests_rolled(f, x, dots, plans, report)) {
    if (check(nested->program, x, expected) == Check::Agrees) return nested;
  }
  Check outcome = check(compiled->program, x, expected);
  // Within a loop, an index such as x[-i] is known only once the loop is written out.
  if (outcome == Check::Declines && compiled->program.loops) {
    plans.unroll_all = true;
    compiled = translate(f, x, dots, plans, report);
    outcome = check(compiled->program, x, expected);
  }
  if (outcome == Check::Agrees) return compiled;
  throw Refusal{R_NilValue,
                outcome == Check::Differs
                    ? "its program does not give R's value at the starting point"
                    : "at the starting point it meets a special case that only R handles"};
}

}  // namespace optimlab
