#include "bridge/translator/syntax.h"

#include <algorithm>

namespace optimlab::translator {

namespace {

// Visits every node below which visit() returns true. No recursion, as trees can be very deep.
template <class Visit>
void walk(SEXP code, const Visit& visit) {
  std::vector<SEXP> pending = {code};
  while (!pending.empty()) {
    SEXP node = pending.back();
    pending.pop_back();
    if (!visit(node) || (TYPEOF(node) != LANGSXP && TYPEOF(node) != LISTSXP)) continue;
    for (SEXP cell = node; cell != R_NilValue; cell = CDR(cell)) pending.push_back(CAR(cell));
  }
}

}  // namespace

std::vector<Assignment> assignments_in(SEXP code) {
  std::vector<Assignment> found;
  walk(code, [&](SEXP node) {
    if (TYPEOF(node) != LANGSXP) return false;
    SEXP head = CAR(node);
    if (head == Rf_install("function")) return false;
    if (head != Rf_install("<-") && head != Rf_install("=") && head != Rf_install("for"))
      return true;
    SEXP target = CADR(node);
    const bool into_elements = TYPEOF(target) == LANGSXP;
    while (TYPEOF(target) == LANGSXP) target = CADR(target);
    if (TYPEOF(target) != SYMSXP) return true;
    const auto known = std::find_if(found.begin(), found.end(), [&](const Assignment& other) {
      return other.symbol == target;
    });
    if (known == found.end()) {
      found.push_back({target, into_elements});
    } else {
      known->into_elements = known->into_elements || into_elements;
    }
    return true;
  });
  return found;
}

bool mentions(SEXP code, SEXP symbol) {
  bool found = false;
  walk(code, [&](SEXP node) {
    found = found || node == symbol;
    return !found;
  });
  return found;
}

bool assigns_by_name(SEXP code) {
  return mentions(code, Rf_install("assign")) || mentions(code, Rf_install("list2env"));
}

bool may_assign(SEXP code) { return !assignments_in(code).empty() || assigns_by_name(code); }

bool has_arguments(SEXP arguments, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (arguments == R_NilValue || CAR(arguments) == R_DotsSymbol ||
        (TAG(arguments) != R_NilValue && TAG(arguments) != Rf_install(name))) {
      return false;
    }
    arguments = CDR(arguments);
  }
  return arguments == R_NilValue;
}

}  // namespace optimlab::translator
