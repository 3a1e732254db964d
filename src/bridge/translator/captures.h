#pragma once

#include <map>
#include <tuple>
#include <unordered_map>

#include "bridge/translator/value.h"
#include "program/builder.h"

namespace optimlab::translator {

// All that a translation took from R: its arguments, the names that it looked up, and what R
// computed from those. They are recorded in order, each with a guard, which is a fingerprint of as
// much of the object as the translator read. If a later call passes every guard, translating it
// would give the same program but for the numbers of its data, so only those need replacing.
class Captures {
 public:
  enum class Mode : std::uint8_t { Variable, Function, OwnVariable };
  using Handed = std::initializer_list<SEXP>;

  // An argument of the translation. These come first.
  Value handed(SEXP object);

  // Looks the name up as R would, forcing promises. Null if there is no such name, and
  // Unsettled for an active binding, which could give another value each time.
  Value find(SEXP environment, SEXP symbol, Mode mode);

  // One of R's options, or NULL.
  Value option(SEXP symbol);

  // What `origin.fetch` gives for these constants, of which a null one is a missing argument.
  // Unless `key` is 0 it stands for that function, and the same key and operands give the same
  // Value.
  Value derive(Origin origin, const std::vector<Value>& operands = {}, std::uint64_t key = 0);
  // The same for a function of its operands alone, which needs no record if none of them is free.
  Value compute(Origin origin, const std::vector<Value>& operands, std::uint64_t key);
  Value member(const Value& list, Index offset);
  Arguments members(const Value& list);

  // A constant in the program's memory.
  Span place(const Value& constant, Builder& builder);

  bool is_recording() const { return recording_; }
  // For whatever takes something from R that the record cannot hold.
  void stop_recording();
  // Counts numbers that a kept program would hold.
  void hold(Index cells);
  // For where the values of constants have shaped the program after they were placed.
  void inspect_placed();

  // Ends the translation.
  void seal();

  // Whether any of the names means something else now.
  bool changed() const;

  // Lets go of the user's objects. Only replay() may follow.
  void clear();
  // Fetches everything again, and if it passes the guards gives `program` the new data. Before any
  // R code runs, its call is left as `call` in the environment `report`.
  bool replay(Handed handed, Program& program, SEXP report);

 private:
  struct Watched {
    std::shared_ptr<Origin> origin;
    bool is_binding;
    std::uint64_t columns;
  };

  Value record(const std::shared_ptr<Origin>& origin);
  Value watch(Origin origin, bool is_binding);

  bool recording_ = true;
  Index cells_ = 0;
  std::vector<std::shared_ptr<Origin>> origins_;
  std::vector<Watched> watched_;
  std::map<std::tuple<SEXP, SEXP, Mode>, Value> found_;
  std::unordered_map<std::uint64_t, Value> derived_;
};

}  // namespace optimlab::translator
