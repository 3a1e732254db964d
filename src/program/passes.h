#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "program/program.h"

// What is done to a program once it is assembled.
namespace optimlab {

class Builder;

// Memory as the pieces it was allocated in, which is the grain at which the passes reason.
class Regions {
 public:
  explicit Regions(std::vector<Address> starts) : starts_(std::move(starts)) {
    // Scalar code has a region for nearly every address, and then a table beats a search.
    constexpr std::size_t kAddressesPerRegion = 8;
    if (starts_.empty() || static_cast<std::size_t>(starts_.back()) > kAddressesPerRegion * size())
      return;
    for (std::size_t r = 1; r < size(); ++r) table_.resize(starts_[r], static_cast<Address>(r - 1));
  }

  std::size_t size() const { return starts_.size(); }

  std::size_t of(Address address) const {
    if (static_cast<std::size_t>(address) < table_.size()) return table_[address];
    const bool same_as_last =
        starts_[last_] <= address && (last_ + 1 == starts_.size() || address < starts_[last_ + 1]);
    if (!same_as_last) {
      last_ = std::upper_bound(starts_.begin(), starts_.end(), address) - starts_.begin() - 1;
    }
    return last_;
  }

  // A span can run over neighbouring regions, as c(a, b) does when b follows a in memory.
  template <class Visit>
  void each(Span span, const Visit& visit) const {
    if (span.length == 0) return;
    for (std::size_t r = of(span.start); r < size() && starts_[r] < span.start + span.length; ++r) {
      visit(r);
    }
  }

 private:
  std::vector<Address> starts_;
  std::vector<Address> table_;
  mutable std::size_t last_ = 0;
};

// Drops the instructions and constants that cannot affect the result.
void remove_dead_code(Program& program, const Regions& regions);

// Turns the loops whose passes and indices do not depend on x into vector code, through the
// program's builder.
void remove_loops(Program& program, const Regions& regions, Builder& builder);

// Marks the operands that vary smoothly with x. The reverse sweep skips the rest.
// Also marks the operations whose non-smooth points have to be watched.
void mark_active(Program& program, const Regions& regions);

void measure_work(Program& program);

// Groups elementwise operations on long vectors, so that they pass through the cache together.
void fuse_vector_code(Program& program, const Regions& regions);

// The numbers that a fused group takes at a time.
constexpr Address kFusedBlock = 256;

}  // namespace optimlab
