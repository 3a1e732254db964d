#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "core/limiter.h"
#include "program/program.h"

namespace optimlab {

// A function that a routine calls. Its inputs are its own arguments, and then what it has
// `captured` from the memory of the program around it.
struct Subprogram {
  Program program;
  std::vector<Span> captured;
};

// Assembles a Program. An operation asked for twice on the same operands is emitted once.
// Operands of an elementwise operation have one common length, or length 1.
// Throws std::length_error when the program would need more memory than kMostNumbers.
class Builder {
 public:
  static constexpr Index kMostNumbers = Index{1} << 30;

  Builder(Index inputs, Limiter& limiter);

  Limiter& limiter() const { return *limiter_; }
  Span inputs() const { return {0, program_.inputs}; }
  Span allocate(Index length);
  Span constant(double value);
  // A constant that shares its place with no other, and so can be given another value later.
  // It is the last of the program's `scalars`.
  Span datum(double value);
  // The values are borrowed, and `owner` keeps them alive.
  Span constant(const double* values, Index length, std::shared_ptr<const void> owner);
  bool is_computed(Address address) const;
  const double* constant_at(Address address) const {
    return optimlab::constant_at(program_, address);
  }

  Span map(Op op, Span a, Span b = {});
  Span select(Span condition, Span if_true, Span if_false);
  Span gather(const std::vector<Address>& addresses);
  Span reduce(Op op, Span a);
  Span accumulate(Op op, Span a);
  Span sum_each(Span a, Address width);
  // See Op::Recurrence.
  Span recur(Span start, Span factor, Span term, Span second_term, Address length);
  // A primitive or Select on single numbers, into memory that the caller has allocated.
  void step(Op op, Address result, Address a, Address b, Address condition);
  Span multiply(Span a, Span b, ProductShape shape);
  // Order, Sorting or Ranks.
  Span order(Op op, Span a);
  // Eliminate, Cholesky or BackSolve, for a matrix `a` of this order.
  Span triangular(Op op, Address order, Span a, Span b = {});
  Span call(RoutineCall call, Index result_length);
  void require(Span condition);

  // For memory that is written more than once. These are never shared.
  void copy(Span from, Span to);
  Span load(Span array, Span positions, bool array_changes);
  void store(Span array, Span positions, Span values);

  BlockId current() const { return current_; }
  BlockId add_block();
  void resume(BlockId block) { current_ = block; }
  void jump(BlockId target);
  // A loop's own test leaves no value unused, and so passes `discards = false`.
  void branch(Address condition, BlockId if_true, BlockId if_false, bool discards = true);
  void fall_back();
  // The current block has to be the one that jumps into the loop.
  void enter_loop();
  void leave_loop() { --loop_depth_; }
  bool in_loop() const { return loop_depth_ > 0; }
  std::size_t scalar_count() const { return program_.scalars.size(); }
  std::size_t call_count() const { return program_.calls.size(); }
  void note_discards() { program_.discards = true; }

  // Results from code that may not have run must not be shared with the code after it.
  std::size_t sharing_mark() const { return shared_order_.size(); }
  void forget_since(std::size_t mark);

  // The code from block `first` on, as a program of its own, if it reads nothing but constants
  // from before `first_address`. It can then be run now, and dropped with drop_from().
  std::optional<Program> detach_if_constant(BlockId first, Address first_address) const;
  // The code up to here. It leaves to R a point at which it would not get here.
  Program so_far() const;
  void drop_from(BlockId first);
  Address next_address() const { return program_.memory; }

  // Assembles a function apart from this program. body(arguments) emits its code, which may read
  // what has been computed so far, and returns its result.
  Subprogram subprogram(Index arguments, const std::function<Span(Span)>& body);
  bool in_subprogram() const { return subprogram_depth_ > 0; }

  // Turns into vector code the loops that allow it. Only what `output` needs may be used
  // afterwards, and the builder can then be copied.
  const Program& vectorize(Span output);
  Program finish(Span output) &&;

 private:
  using Key = std::array<Address, 6>;

  Span emit_shared(Instruction instruction, Index result_length);
  void emit(const Instruction& instruction) {
    program_.blocks[current_].code.push_back(instruction);
  }
  const double* constant_values(Span span) const {
    return optimlab::constant_values(program_, span);
  }
  bool has_constant_zero(Span span) const;
  Subprogram extracted(std::vector<Block> blocks, BlockId first, Span arguments, Span output) const;

  Limiter* limiter_;
  Program program_;
  std::vector<Address> region_starts_;
  std::unordered_map<std::uint64_t, Address> scalar_addresses_;
  std::map<Key, Address> shared_;
  std::vector<std::map<Key, Address>::iterator> shared_order_;
  BlockId current_ = 0;
  int loop_depth_ = 0;
  int subprogram_depth_ = 0;
};

}  // namespace optimlab
