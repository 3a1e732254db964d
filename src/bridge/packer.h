#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "bridge/r_api.h"

namespace optimlab {

// Copies R functions so that they carry what they use, global variables included, and nothing else
// of the frames that they were made in. Each environment gets one mirror, so that data shared by
// several functions are saved once. No vector is copied.
class Packer {
 public:
  RObject pack_all(SEXP value);

  // The names that were found in the global environment.
  const std::set<std::string>& globals() const { return globals_; }

 private:
  RObject pack(SEXP value, int depth);
  RObject pack_list(SEXP list, int depth);
  RObject pack_closure(SEXP closure, int depth);
  RObject pack_formula(SEXP formula, int depth);
  RObject mirror(SEXP environment);
  void carry(SEXP from, SEXP symbol, bool function_only, SEXP fixed_home, int depth);
  void carry_methods();

  std::map<SEXP, RObject> mirrors_;
  std::map<SEXP, RObject> closures_;
  std::set<std::pair<SEXP, SEXP>> carried_;  // a mirror and a name in it
  std::set<std::pair<SEXP, SEXP>> calls_;    // an environment and a function called from it
  std::set<std::string> classes_;
  std::set<std::string> globals_;
};

}  // namespace optimlab
