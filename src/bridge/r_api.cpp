#include "bridge/r_api.h"

#include <cstring>

namespace optimlab {

RObject evaluate_in_r(SEXP expression, SEXP environment) {
  return Rcpp::Rcpp_fast_eval(expression, environment);
}

RObject call_r(SEXP function, std::initializer_list<SEXP> arguments) {
  const RObject call = Rf_lcons(function, R_NilValue);
  SEXP tail = call;
  for (SEXP argument : arguments) {
    const bool is_code = TYPEOF(argument) == LANGSXP || TYPEOF(argument) == SYMSXP;
    tail = SETCDR(tail, Rf_cons(argument, R_NilValue));
    if (is_code) SETCAR(tail, Rf_lang2(Rf_install("quote"), argument));
  }
  return evaluate_in_r(call, R_BaseEnv);
}

RObject package_function(const char* name) {
  const RObject package = Rf_mkString("optimlab");
  return evaluate_in_r(Rf_install(name), R_FindNamespace(package));
}

RObject call_package(const char* function, std::initializer_list<SEXP> arguments) {
  return call_r(package_function(function), arguments);
}

SEXP list_element(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (Index i = 0; i < Rf_xlength(names); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

double list_number(SEXP list, const char* name, double if_null) {
  SEXP element = list_element(list, name);
  return element == R_NilValue ? if_null : Rf_asReal(element);
}

bool list_flag(SEXP list, const char* name) { return list_number(list, name, 0) != 0; }

Rcpp::List joined(const Rcpp::List& first, const Rcpp::List& second) {
  Rcpp::List both(first.size() + second.size());
  Rcpp::CharacterVector names(both.size());
  Index next = 0;
  for (SEXP part : {static_cast<SEXP>(first), static_cast<SEXP>(second)}) {
    for (Index i = 0; i < Rf_xlength(part); ++i, ++next) {
      SET_VECTOR_ELT(both, next, VECTOR_ELT(part, i));
      SET_STRING_ELT(names, next, STRING_ELT(Rf_getAttrib(part, R_NamesSymbol), i));
    }
  }
  Rf_setAttrib(both, R_NamesSymbol, names);
  return both;
}

void check_interrupt() {
  Rcpp::unwindProtect(
      [](void*) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

}  // namespace optimlab
