#pragma once

#include <cstdlib>
#include <map>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/limiter.h"
#include "core/pages.h"
#include "program/program.h"

namespace optimlab {

template <class T>
class SumShortcut;

// Zeroed memory. For plain types it comes from calloc, which need not write to fresh pages.
template <class T>
std::shared_ptr<T[]> zeroed(Index count) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    // A wide register that straddles two cache lines takes twice as long to store.
    constexpr std::size_t kCacheLine = 64;
    std::size_t room = (count + 1) * sizeof(T) + kCacheLine;
    void* memory = std::calloc(room, 1);
    if (memory == nullptr) throw std::bad_alloc();
    void* start = memory;
    std::align(kCacheLine, sizeof(T), start, room);
    expect_to_fill(start, count * static_cast<Index>(sizeof(T)));
    return std::shared_ptr<T[]>(static_cast<T*>(start), [memory](T*) { std::free(memory); });
  } else {
    return std::shared_ptr<T[]>(new T[count + 1]);
  }
}

// Runs a program on numbers of type T, forwards for values and backwards for derivatives.
template <class T>
class Machine {
 public:
  // A `frugal` machine does not keep the inner results of a long fused group, but works them out
  // again in the sweep, or sweeps as it runs. Only its output can then be read.
  Machine(const Program& program, Limiter& limiter, bool frugal = false);
  void set_frugal(bool frugal) { frugal_ = frugal; }

  // Has the results of routines moved by disturb(), unless the pattern is 0.
  void set_disturbance(int pattern) { disturbance_ = pattern; }

  // The inputs are the first values.
  T* values() { return values_.get(); }
  T* adjoints();

  // False if the program leaves this point to R. A program with
  // loops can be swept only after a run with `record`, and only once.
  bool run(bool record);

  // Carries the adjoints that the caller put on the output back to the inputs.
  void sweep();

  // How many operations of the last run were at a non-smooth point.
  Index nonsmooth_count() const { return nonsmooth_count_; }

  // Makes 0 * Inf count as 0 from now on, as it should where exp() has overflowed in a
  // denominator. False if it did already.
  bool forgive() { return !std::exchange(forgives_, true); }
  void stop_forgiving() { forgives_ = program_.discards; }

  // The blocks after the first that the last recorded run went through.
  const std::vector<BlockId>& path() const { return path_; }

  // One step of sweep(), for showing it in slow motion.
  void reverse(const Instruction& instruction);

 private:
  template <bool Saving>
  bool run_block(const Block& block);
  template <bool Restoring>
  void sweep_block(const Block& block);
  bool forward_array(const Instruction& instruction);
  void reverse_array(const Instruction& instruction);
  bool forgets(const Instruction& fused) const;
  void forward_lanes(const Instruction& instruction, Address first, Address length,
                     bool forgetful = false);
  void watch_lanes(const Instruction& instruction, Address first, Address length, bool forgetful);
  void reverse_lanes(const Instruction& instruction, Address first, Address length,
                     bool forgetful = false);
  void reverse_fused(const Instruction& fused);
  bool forward_summed(Address id, Address sum, const Instruction* design);
  const std::vector<GatherRun>* runs_of(const Instruction& gather);
  bool took_shortcut(const Instruction& in) const { return in.c.at >= 0 && groups_[in.c.at].taken; }
  bool reserve_trail(Index count);

  struct Group {
    std::shared_ptr<SumShortcut<T>> shortcut;
    bool taken = false;  // in the last run
    bool has_design = false;
  };

  const Program& program_;
  Limiter& limiter_;
  bool frugal_;
  bool forgives_;
  int disturbance_ = 0;
  Index nonsmooth_count_ = 0;
  std::shared_ptr<T[]> values_;
  std::shared_ptr<T[]> adjoints_;
  std::vector<Group> groups_;
  std::map<Address, std::vector<GatherRun>> gather_runs_;
  // A bit for each recent run, set if it was swept. After two such the next is expected to be.
  unsigned sweep_history_ = 0;
  std::vector<BlockId> path_;
  std::vector<T> trail_;  // the values that loops overwrote, oldest first
  Index trail_size_ = 0;
};

}  // namespace optimlab
