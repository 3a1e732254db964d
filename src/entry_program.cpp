#include "bridge/compile.h"
#include "bridge/convert.h"
#include "bridge/packer.h"
#include "bridge/program_cache.h"
#include "bridge/translator/translator.h"
#include "core/status.h"
#include "program/evaluator.h"
#include "program/squares.h"

namespace {

SEXP to_pointer(std::unique_ptr<optimlab::Compiled> compiled, SEXP report) {
  if (!compiled) return R_NilValue;
  if (!compiled->left_to_r.isNULL()) Rcpp::Environment(report).assign("left", compiled->left_to_r);
  if (compiled->program.approximates) Rcpp::Environment(report).assign("approximates", true);
  return Rcpp::XPtr<optimlab::Compiled>(compiled.release());
}

// Returns translate(limiter), or else NULL with the `call` at fault and the `reason` in `report`.
template <class Translate>
SEXP reporting(SEXP report, double seconds, const Translate& translate) {
  const Rcpp::Environment environment(report);
  optimlab::Limiter limiter = optimlab::interruptible_limiter(seconds);
  try {
    return translate(limiter);
  } catch (const optimlab::translator::Refusal& refusal) {
    environment.assign("call", refusal.call);
    environment.assign("reason", refusal.reason);
  } catch (const optimlab::Halt&) {
    environment.assign("call", R_NilValue);
    environment.assign("reason", std::string("the time limit was reached"));
  }
  return R_NilValue;
}

}  // namespace

// The first call that the program leaves to R goes to `report` as `left`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_compile(SEXP f, SEXP x, SEXP dots, SEXP expected, SEXP report, double seconds) {
  return reporting(report, seconds, [&](optimlab::Limiter& limiter) {
    return to_pointer(optimlab::compile(f, x, dots, expected, report, limiter), report);
  });
}

// The fields of fit::Likelihood, with the `program` of its terms and their number.
// [[Rcpp::export(rng = false)]]
SEXP cpp_compile_likelihood(SEXP f, SEXP x, bool maximize, SEXP report) {
  return reporting(report, optimlab::kInfinity, [&](optimlab::Limiter& limiter) -> SEXP {
    using Rcpp::Named;
    auto [reading, terms] = optimlab::compile_likelihood(f, x, maximize ? -1 : 1, report, limiter);
    const Rcpp::RObject program = to_pointer(std::move(terms), report);
    return Rcpp::List::create(
        Named("form") = optimlab::fit::name_of(reading.form), Named("scale") = reading.scale,
        Named("value") = reading.value, Named("by_hand") = reading.by_hand,
        Named("weights") = reading.weights, Named("responses") = reading.responses,
        Named("program") = program, Named("size") = reading.terms.length);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_compile_residuals(SEXP f, SEXP x, double size, SEXP report, double seconds) {
  return reporting(report, seconds, [&](optimlab::Limiter& limiter) -> SEXP {
    using Rcpp::Named;
    optimlab::CompiledResiduals all =
        optimlab::compile_residuals(f, x, static_cast<optimlab::Index>(size), report, limiter);
    const auto count = static_cast<optimlab::Index>(all.rows.all.size());
    const Rcpp::IntegerVector places(count);
    const Rcpp::CharacterVector operators(count);
    const Rcpp::LogicalVector is_equality(count);
    for (optimlab::Index i = 0; i < count; ++i) {
      const auto& row = all.rows.all[i];
      const bool repeats = i > 0 && row.name() == all.rows.all[i - 1].name();
      INTEGER(places)[i] = static_cast<int>(row.place) + 1;
      LOGICAL(is_equality)[i] = row.is_equality ? TRUE : FALSE;
      SET_STRING_ELT(operators, i, repeats ? STRING_ELT(operators, i - 1) : Rf_mkChar(row.name()));
    }
    const Rcpp::RObject equality = to_pointer(std::move(all.equalities), report);
    const Rcpp::RObject inequality = to_pointer(std::move(all.inequalities), report);
    return Rcpp::List::create(Named("place") = places, Named("operator") = operators,
                              Named("is_equality") = is_equality, Named("equality") = equality,
                              Named("inequality") = inequality);
  });
}

// The program's values, with the `largest` number on the way to them and the errors that R's own
// are `allowed`. NULL where it leaves the point to R, and if it is stale.
// [[Rcpp::export(rng = false)]]
SEXP cpp_program_values(SEXP program, SEXP x, bool with_largest) {
  const optimlab::Compiled* compiled = Rcpp::XPtr<optimlab::Compiled>(program).get();
  if (compiled == nullptr || compiled->captures.changed()) return R_NilValue;
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  optimlab::Evaluator evaluator(compiled->program, limiter);
  if (!evaluator.evaluate(optimlab::to_vector(x))) return R_NilValue;
  Rcpp::NumericVector values(evaluator.output(),
                             evaluator.output() + compiled->program.output.length);
  if (!with_largest) return values;
  values.attr("allowed") = optimlab::to_r(evaluator.allowed_errors());
  values.attr("largest") = evaluator.largest_value();
  return values;
}

// R's collector cannot see how much a program holds, so it is retired as soon as a run ends.
// [[Rcpp::export(rng = false)]]
void cpp_release(SEXP program) {
  if (program == R_NilValue) return;
  std::unique_ptr<optimlab::Compiled> compiled(Rcpp::XPtr<optimlab::Compiled>(program).get());
  R_ClearExternalPtr(program);
  optimlab::retire(std::move(compiled));
}

// For tests: whether a program serves for the second time or more.
// [[Rcpp::export(rng = false)]]
bool cpp_is_reused(SEXP program) { return Rcpp::XPtr<optimlab::Compiled>(program)->is_reused; }

// [[Rcpp::export(rng = false)]]
SEXP cpp_pack(SEXP value) { return optimlab::Packer(value).packed(); }

// A reference that keeps `value` for as long as `owner` lives, and that is saved empty.
// [[Rcpp::export(rng = false)]]
SEXP cpp_transient(SEXP owner, SEXP value) {
  return R_MakeWeakRef(owner, value, R_NilValue, FALSE);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_transient_value(SEXP reference) {
  return TYPEOF(reference) == WEAKREFSXP ? R_WeakRefValue(reference) : R_NilValue;
}

// Unlike identical(), this tells a value that was assigned anew from one that was left alone.
// [[Rcpp::export(rng = false)]]
bool cpp_is_same_object(SEXP first, SEXP second) { return first == second; }

// Whether the program is a sum of squares and nothing else.
// [[Rcpp::export(rng = false)]]
bool cpp_is_bare_squares(SEXP program) {
  const optimlab::Squares squares =
      optimlab::find_squares(Rcpp::XPtr<optimlab::Compiled>(program)->program);
  return !squares.weights.empty() && !squares.has_constant;
}
