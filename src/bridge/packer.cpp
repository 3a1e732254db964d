#include "bridge/packer.h"

#include <string>

namespace optimlab {

namespace {

// Source references would bring the text of the whole script along.
RObject without_source(SEXP code) {
  if (TYPEOF(code) == INTSXP && Rf_inherits(code, "srcref") != FALSE) return R_NilValue;
  if (TYPEOF(code) != LANGSXP && TYPEOF(code) != LISTSXP && TYPEOF(code) != EXPRSXP) return code;
  const RObject copy = Rf_shallow_duplicate(code);
  for (const char* name : {"srcref", "srcfile", "wholeSrcref"})
    Rf_setAttrib(copy, Rf_install(name), R_NilValue);
  if (TYPEOF(code) == EXPRSXP) {
    for (Index i = 0; i < Rf_xlength(copy); ++i)
      SET_VECTOR_ELT(copy, i, without_source(VECTOR_ELT(copy, i)));
    return copy;
  }
  for (SEXP part = copy; part != R_NilValue; part = CDR(part))
    SETCAR(part, without_source(CAR(part)));
  return copy;
}

// The shortest column that keeps a place in a data frame.
RObject blank_column(Index rows) { return Rcpp::RawVector(rows); }

// The attributes that say what a data frame's other columns were are gone, so are their classes.
void make_frame(SEXP copy, SEXP frame, bool keeps_row_names) {
  const RObject row_names = Rf_getAttrib(frame, R_RowNamesSymbol);
  const RObject numbered =
      Rcpp::IntegerVector::create(NA_INTEGER, -static_cast<int>(Rf_xlength(row_names)));
  const bool automatic = TYPEOF(row_names) == INTSXP &&
                         Rf_asInteger(call_r(Rf_install(".row_names_info"), {frame})) <= 0;
  Rf_setAttrib(copy, R_RowNamesSymbol, keeps_row_names && !automatic ? row_names : numbered);
  Rf_setAttrib(copy, R_ClassSymbol,
               Rf_inherits(frame, "tbl_df") != FALSE
                   ? Rcpp::CharacterVector::create("tbl_df", "tbl", "data.frame")
                   : Rcpp::CharacterVector::create("data.frame"));
}

}  // namespace

RObject Packer::packed() {
  for (const Liveness::Variable& variable : live_.variables()) {
    const RObject value = pack(variable.value);
    if (variable.active) {
      R_MakeActiveBinding(variable.symbol, value, mirror(variable.home));
    } else {
      Rf_defineVar(variable.symbol, value, mirror(variable.home));
    }
  }
  return pack(value_);
}

RObject Packer::mirror(SEXP environment) {
  if (is_package_code(environment)) return environment;
  const auto known = mirrors_.find(environment);
  if (known != mirrors_.end()) return known->second;
  const RObject parent =
      environment == R_GlobalEnv ? RObject(R_GlobalEnv) : mirror(parent_environment(environment));
  return mirrors_[environment] = R_NewEnv(parent, TRUE, 1);
}

// What is only handed on, and never looked at, becomes NULL.
RObject Packer::pack(SEXP value) {
  const Liveness::Use* use = live_.use_of(value);
  if (use == nullptr) return R_NilValue;
  if (use->original) return value;
  if (const auto known = copies_.find(value); known != copies_.end()) return known->second;
  switch (TYPEOF(value)) {
    case CLOSXP:
      return pack_closure(value);
    case LANGSXP:
    case EXPRSXP:
      return pack_code(value);
    case VECSXP:
      return copies_[value] = use->whole ? pack_list(value) : prune_list(value, *use);
    case ENVSXP:
      return mirror(value);
    default:
      return value;
  }
}

RObject Packer::pack_member(SEXP value) {
  return Rf_isVectorAtomic(value) != FALSE ? RObject(value) : pack(value);
}

RObject Packer::pack_closure(SEXP closure) {
  if (live_.followed(closure) != closure) return pack(live_.followed(closure));
  SEXP from = closure_environment(closure);
  if (is_package_code(from)) return closure;
  RObject home = mirror(from);
  SEXP dots = live_.outer_dots(closure);
  if (dots != nullptr) {
    // The function may be among its own dots.
    copies_[closure] = closure;
    const RObject packed = Rf_shallow_duplicate(dots);
    for (Index i = 0; i < Rf_xlength(dots); ++i)
      SET_VECTOR_ELT(packed, i, pack(VECTOR_ELT(dots, i)));
    home = call_package("frame_with_dots", {packed, home});
  }
  const RObject formals = without_source(closure_formals(closure));
  const RObject body = without_source(closure_body(closure));
  const RObject maker = Rf_lang3(Rf_findFun(Rf_install("function"), R_BaseEnv), formals, body);
  const RObject copy = copies_[closure] = evaluate_in_r(maker, home);
  SHALLOW_DUPLICATE_ATTRIB(copy, closure);
  Rf_setAttrib(copy, Rf_install("srcref"), R_NilValue);
  return copy;
}

RObject Packer::pack_code(SEXP code) {
  const RObject copy = without_source(code);
  SEXP from = Rf_getAttrib(code, Rf_install(".Environment"));
  if (TYPEOF(from) == ENVSXP) Rf_setAttrib(copy, Rf_install(".Environment"), mirror(from));
  return copy;
}

RObject Packer::pack_list(SEXP list) {
  RObject copy = list;
  const auto changes = [&](SEXP before, SEXP after) {
    if (before != after && copy == list) copy = Rf_shallow_duplicate(list);
    return before != after;
  };
  for (Index i = 0; i < Rf_xlength(list); ++i) {
    const RObject item = pack_member(VECTOR_ELT(list, i));
    if (changes(VECTOR_ELT(list, i), item)) SET_VECTOR_ELT(copy, i, item);
  }
  SEXP terms = Rf_getAttrib(list, Rf_install("terms"));
  const RObject packed_terms = pack(terms);
  if (changes(terms, packed_terms)) Rf_setAttrib(copy, Rf_install("terms"), packed_terms);
  return copy;
}

RObject Packer::prune_list(SEXP list, const Liveness::Use& use) {
  const bool is_frame = Rf_inherits(list, "data.frame") != FALSE;
  const bool keeps_places = use.every_member || use.positions;
  const Index count = keeps_places ? Rf_xlength(list) : static_cast<Index>(use.members.size());
  const RObject blank = is_frame && keeps_places
                            ? blank_column(Rf_xlength(Rf_getAttrib(list, R_RowNamesSymbol)))
                            : RObject();
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  Rcpp::List copy(count);
  Rcpp::CharacterVector kept_names(count);
  Index next = 0;
  for (Index i = 0; i < Rf_xlength(list); ++i) {
    const bool live = use.every_member || use.members.count(i) > 0;
    if (!live && !keeps_places) continue;
    SET_VECTOR_ELT(copy, next, live ? pack_member(VECTOR_ELT(list, i)) : blank);
    if (names != R_NilValue) {
      SET_STRING_ELT(kept_names, next,
                     live || use.names ? STRING_ELT(names, i)
                                       : Rf_mkChar((".unused" + std::to_string(i + 1)).c_str()));
    }
    ++next;
  }
  if (names != R_NilValue) Rf_setAttrib(copy, R_NamesSymbol, kept_names);
  if (is_frame) make_frame(copy, list, use.row_names);
  return copy;
}

}  // namespace optimlab
