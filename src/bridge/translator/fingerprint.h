#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "bridge/r_api.h"
#include "core/hash.h"

namespace optimlab::translator {

// Hashes R objects, so that they can be recognised without being kept. An environment of the user's
// counts by the order in which it was first met, since each call of a function makes a new one.
class Fingerprinter {
 public:
  enum class Detail : std::uint8_t {
    Outline,  // see Object::outline()
    Named,    // and its own names
    Columns,  // and the values of all but arrays
    Whole
  };

  // Hashes mean nothing once more than `most_cells` have been read.
  explicit Fingerprinter(Index most_cells = std::numeric_limits<Index>::max())
      : cells_left_(most_cells) {}
  bool is_spent() const { return cells_left_ < 0; }

  std::uint64_t of(SEXP object, Detail detail);

  // Those met so far, without the ones that is_lasting() accepts.
  const std::vector<SEXP>& environments() const { return environments_; }
  static bool is_lasting(SEXP environment);

 private:
  std::uint64_t of_contents(SEXP object, Detail detail);
  std::uint64_t of_values(SEXP vector);
  std::uint64_t of_environment(SEXP environment);

  Index cells_left_;
  int depth_ = 0;
  std::vector<SEXP> environments_;
};

inline std::uint64_t chained(std::uint64_t hash, std::uint64_t next) {
  return mixed(mixed(hash + kGoldenGamma) ^ next);
}

inline std::uint64_t address_hash(const void* object) {
  return reinterpret_cast<std::uintptr_t>(object);
}

}  // namespace optimlab::translator
