#pragma once

#include <Rversion.h>

#include <Rcpp/Lightest>
#include <initializer_list>

#include "core/limiter.h"

// R's C interface, with the differences between R versions settled in one place.
namespace optimlab {

using Rcpp::RObject;

#if R_VERSION >= R_Version(4, 5, 0)
inline SEXP closure_formals(SEXP closure) { return R_ClosureFormals(closure); }
inline SEXP closure_environment(SEXP closure) { return R_ClosureEnv(closure); }
inline SEXP closure_body(SEXP closure) { return R_ClosureExpr(closure); }
inline SEXP parent_environment(SEXP environment) { return R_ParentEnv(environment); }
#else
inline SEXP closure_formals(SEXP closure) { return FORMALS(closure); }
inline SEXP closure_environment(SEXP closure) { return CLOENV(closure); }
inline SEXP closure_body(SEXP closure) { return R_ClosureExpr(closure); }
inline SEXP parent_environment(SEXP environment) { return ENCLOS(environment); }
#endif

inline bool is_bound_in(SEXP environment, SEXP symbol) {
#if R_VERSION >= R_Version(4, 2, 0)
  return R_existsVarInFrame(environment, symbol) != FALSE;
#else
  SEXP name = PROTECT(Rf_ScalarString(PRINTNAME(symbol)));
  SEXP call = PROTECT(Rf_lang4(Rf_install("exists"), name, environment, Rf_ScalarLogical(FALSE)));
  SET_TAG(CDDDR(call), Rf_install("inherits"));
  const bool bound = Rf_asLogical(Rf_eval(call, R_BaseEnv)) == TRUE;
  UNPROTECT(2);
  return bound;
#endif
}

// Calls visit(name, value).
template <class Visit>
void for_each_attribute(SEXP object, Visit visit) {
#if R_VERSION >= R_Version(4, 6, 0)
  const auto each = [](SEXP name, SEXP value, void* data) -> SEXP {
    (*static_cast<Visit*>(data))(name, value);
    return nullptr;
  };
  R_mapAttrib(object, each, &visit);
#else
  for (SEXP rest = ATTRIB(object); rest != R_NilValue; rest = CDR(rest))
    visit(TAG(rest), CAR(rest));
#endif
}

inline const char* symbol_name(SEXP symbol) { return CHAR(PRINTNAME(symbol)); }

inline bool is_namespace_loaded(SEXP symbol) {
#if R_VERSION >= R_Version(4, 6, 0)
  return R_getRegisteredNamespace(symbol_name(symbol)) != R_NilValue;
#else
  return is_bound_in(R_NamespaceRegistry, symbol);
#endif
}

// An R error or interrupt becomes a C++ exception, and resumes once C++ has unwound.
RObject evaluate_in_r(SEXP expression, SEXP environment);

// The arguments must be protected by the caller.
RObject call_r(SEXP function, std::initializer_list<SEXP> arguments);
RObject call_package(const char* function, std::initializer_list<SEXP> arguments);

RObject package_function(const char* name);

inline SEXP kept_for_good(SEXP object) {
  R_PreserveObject(object);
  return object;
}

// The element of that name, or NULL.
SEXP list_element(SEXP list, const char* name);
double list_number(SEXP list, const char* name, double if_null = kNaN);
bool list_flag(SEXP list, const char* name);
inline Index list_count(SEXP list, const char* name) {
  return static_cast<Index>(list_number(list, name, 0));
}

// The elements of two named lists in one.
Rcpp::List joined(const Rcpp::List& first, const Rcpp::List& second);

// Signals R's own interrupt condition if the user has asked for one.
void check_interrupt();

inline Limiter interruptible_limiter(double max_seconds = kInfinity) {
  return Limiter(max_seconds, [](double) { check_interrupt(); });
}

}  // namespace optimlab
