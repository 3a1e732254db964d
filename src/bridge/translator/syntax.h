#pragma once

#include <initializer_list>
#include <vector>

#include "bridge/r_api.h"

// Questions about R code that its syntax tree alone answers.
namespace optimlab::translator {

struct Assignment {
  SEXP symbol;
  bool into_elements;  // as in y[i] <- 0
};

// The variables that running `code` may assign, each once.
std::vector<Assignment> assignments_in(SEXP code);

// Also by assign() or list2env(), whose variables the code does not show.
bool may_assign(SEXP code);
bool assigns_by_name(SEXP code);

bool mentions(SEXP code, SEXP symbol);

// Whether these are exactly the arguments, in this order, each with its name or with none.
bool has_arguments(SEXP arguments, std::initializer_list<const char*> names);

}  // namespace optimlab::translator
