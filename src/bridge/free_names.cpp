#include "bridge/free_names.h"

#include <algorithm>
#include <string>
#include <string_view>

namespace optimlab {

namespace {

constexpr int kLongestName = 100;

}  // namespace

SEXP name_as_symbol(SEXP text) {
  const bool fits = Rf_length(text) > 0 && Rf_length(text) < kLongestName;
  return fits && Rf_getCharCE(text) != CE_BYTES ? Rf_installTrChar(text) : nullptr;
}

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::vector<SEXP> operator_chain(SEXP code) {
  std::vector<SEXP> chain;
  while (TYPEOF(code) == LANGSXP && TYPEOF(CAR(code)) == SYMSXP && Rf_length(code) == 3 &&
         is_one_of(symbol_name(CAR(code)), {"+", "-", "*", "/", "&", "|", "&&", "||"}) &&
         CADR(code) != R_DotsSymbol && TAG(CDR(code)) == R_NilValue) {
    chain.push_back(code);
    code = CADR(code);
  }
  return chain;
}

bool is_part_of_dots(std::string_view name) {
  return name.size() > 2 && name.substr(0, 2) == ".." &&
         (name[2] == '.' || (name[2] >= '1' && name[2] <= '9'));
}

bool FreeNames::is_local(SEXP symbol) const {
  return std::find(locals_.begin(), locals_.end(), symbol) != locals_.end();
}

void FreeNames::read_function(SEXP formals, SEXP body) {
  const std::size_t outer = locals_.size();
  for (SEXP formal = formals; formal != R_NilValue; formal = CDR(formal))
    locals_.push_back(TAG(formal));
  for (SEXP formal = formals; formal != R_NilValue; formal = CDR(formal)) read_apart(CAR(formal));
  read(body);
  locals_.resize(outer);
}

// Code that may not run, so that what it assigns is not certain afterwards.
void FreeNames::read_apart(SEXP code) {
  const std::size_t outer = locals_.size();
  read(code);
  locals_.resize(outer);
}

void FreeNames::read(SEXP code) {
  if (TYPEOF(code) == LANGSXP) {
    read_call(code);
  } else if (TYPEOF(code) == SYMSXP && is_part_of_dots(symbol_name(code))) {
    dots = dots || !is_local(R_DotsSymbol);
  } else if (TYPEOF(code) == SYMSXP && code != R_MissingArg && !is_local(code)) {
    variables.insert(code);
  } else if (TYPEOF(code) == STRSXP && Rf_xlength(code) == 1) {
    SEXP symbol = name_as_symbol(STRING_ELT(code, 0));
    if (symbol != nullptr) texts.insert(symbol);
  }
}

void FreeNames::read_target(SEXP target) {
  read_apart(target);
  for (; TYPEOF(target) == LANGSXP; target = CADR(target)) {
    if (TYPEOF(CAR(target)) == SYMSXP)
      functions.insert(Rf_install((std::string(symbol_name(CAR(target))) + "<-").c_str()));
  }
}

void FreeNames::read_call(SEXP call) {
  const bool named = TYPEOF(CAR(call)) == SYMSXP;
  const std::string_view name = named ? symbol_name(CAR(call)) : "";
  if (is_one_of(name, {"::", ":::"})) return;
  if (name == "function" && Rf_isList(CADR(call)) != FALSE)
    return read_function(CADR(call), CADDR(call));
  if (named && !is_part_of_dots(name)) {
    functions.insert(CAR(call));
  } else {
    read_apart(CAR(call));
  }
  dynamic =
      dynamic || is_one_of(name, {"get", "get0", "mget", "exists", "eval", "evalq", "environment",
                                  "parent.frame", "as.formula", "reformulate"});
  if (is_one_of(name, {"$", "@"})) return read_apart(CADR(call));
  if (is_one_of(name, {"<-", "="})) {
    read(CADDR(call));
    if (TYPEOF(CADR(call)) == SYMSXP) return locals_.push_back(CADR(call));
    return read_target(CADR(call));
  }
  if (name == "for") {
    read_apart(CADDR(call));
    locals_.push_back(CADR(call));
    return read_apart(CADDDR(call));
  }
  for (SEXP argument = CDR(call); argument != R_NilValue; argument = CDR(argument))
    name == "{" ? read(CAR(argument)) : read_apart(CAR(argument));
}

}  // namespace optimlab
