#pragma once

#include <set>
#include <vector>

#include "bridge/r_api.h"

namespace optimlab {

// The names that some R code may take from outside itself. Where that is unclear, a name counts.
class FreeNames {
 public:
  FreeNames(SEXP formals, SEXP code) { read_function(formals, code); }

  std::set<SEXP> variables;
  std::set<SEXP> functions;
  std::set<SEXP> texts;  // short strings, as symbols, since they can name either
  bool dynamic = false;  // the code looks up names that it computes
  bool dots = false;

 private:
  void read_function(SEXP formals, SEXP body);
  void read(SEXP code);
  void read_apart(SEXP code);
  void read_call(SEXP call);
  void read_target(SEXP target);
  bool is_local(SEXP symbol) const;

  std::vector<SEXP> locals_;  // certain to have been assigned by now
};

}  // namespace optimlab
