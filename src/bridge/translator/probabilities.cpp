#include "bridge/translator/probabilities.h"

#include <algorithm>
#include <cstring>

#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"

namespace optimlab::translator {

namespace {

std::vector<SEXP> formal_names(SEXP function) {
  std::vector<SEXP> names;
  if (TYPEOF(function) != CLOSXP) return names;
  for (SEXP formal = closure_formals(function); formal != R_NilValue; formal = CDR(formal))
    names.push_back(TAG(formal));
  return names;
}

// The place of the argument that asks for the logarithm, or -1.
Index log_option(SEXP function, const char* name) {
  if (name[0] != 'd' && name[0] != 'p') return -1;
  const std::vector<SEXP> names = formal_names(function);
  const auto at =
      std::find(names.begin(), names.end(), Rf_install(name[0] == 'd' ? "log" : "log.p"));
  return at == names.end() ? -1 : at - names.begin();
}

Value with_mark(Translator& translator, SEXP function, const char* name, const Arguments& arguments,
                const Value& result) {
  const Index option = log_option(function, name);
  if (option < 0 || !result || result->kind != Kind::Numbers) return result;
  const std::optional<Matched> matched = match_arguments(formal_names(function), arguments);
  if (!matched) return result;
  const Value log =
      (*matched)[option]
          ? (*matched)[option]
          : make_constant(CAR(Rf_nthcdr(closure_formals(function), static_cast<int>(option))));
  if (!log->is_scalar_constant()) return result;
  const Value& first = matched->front();
  const bool has_response = name[0] == 'd' && first && first->is_numeric() &&
                            (first->length == result->length || first->length == 1);
  const Span marked = translator.builder().map(
      translator.flag(log, false) ? Op::LogProbability : Op::Probability,
      span_of(translator, result),
      has_response ? span_of(translator, first) : translator.builder().constant(kNaN));
  return masked(make_numbers(marked, result->types, result->shape), result->mask);
}

}  // namespace

bool is_distribution(const Operation& operation) {
  return std::strcmp(operation.package, "stats") == 0 &&
         log_option(operation.function(), operation.name) >= 0;
}

Value apply_marked(Translator& translator, const Operation& operation, const Arguments& arguments,
                   Frame& frame) {
  const Restore outermost_only(translator.marks_probabilities, false);
  return with_mark(translator, operation.function(), operation.name, arguments,
                   translator.apply_or_leave(operation, arguments, frame));
}

Value marked_if_density(Translator& translator, const Value& closure, const Arguments& arguments,
                        const Value& result) {
  SEXP callee = TYPEOF(translator.blamed()) == LANGSXP ? CAR(translator.blamed()) : R_NilValue;
  // As in package::name.
  if (TYPEOF(callee) == LANGSXP && Rf_length(callee) == 3) callee = CADDR(callee);
  if (TYPEOF(callee) != SYMSXP) return result;
  return with_mark(translator, closure->outline(), CHAR(PRINTNAME(callee)), arguments, result);
}

}  // namespace optimlab::translator
