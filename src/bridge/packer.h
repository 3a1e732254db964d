#pragma once

#include <map>

#include "bridge/liveness.h"

namespace optimlab {

// Copies R functions so that they carry what is live of their data, global variables included, and
// nothing else. Each environment gets one mirror, so that data shared by several functions are
// saved once. No atomic vector is copied.
class Packer {
 public:
  explicit Packer(SEXP value) : value_(value), live_(value) {}

  RObject packed();

 private:
  RObject pack(SEXP value);
  RObject pack_member(SEXP value);
  RObject pack_list(SEXP list);
  RObject prune_list(SEXP list, const Liveness::Use& use);
  RObject pack_closure(SEXP closure);
  RObject pack_code(SEXP code);
  RObject mirror(SEXP environment);

  SEXP value_;
  Liveness live_;
  std::map<SEXP, RObject> mirrors_;
  std::map<SEXP, RObject> copies_;
};

}  // namespace optimlab
