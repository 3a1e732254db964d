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

  // Resampled data bring the names of their rows along, in a new order each time. With
  // `hides_names` the translator takes those to be unknown, so that no guard need cover them.
  explicit Captures(bool hides_names = false) : hides_names_(hides_names) {}
  bool has_hidden_names() const { return has_hidden_names_; }

  // An argument of the translation. These come first.
  Value handed(SEXP object);

  // Looks the name up as R would, forcing promises. Null if there is no such name, and
  // Unsettled for an active binding, which could give another value each time.
  Value find(SEXP environment, SEXP symbol, Mode mode);

  // One of R's options, or NULL.
  Value option(SEXP symbol);

  // A small answer of R's that may change, such as whether there is a method.
  Value ask(Origin origin) { return watch(std::move(origin), Again::EqualObject); }
  // For where R has run one of its own functions, which may read options or the locale.
  void depend_on_settings();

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
  // For where the values of constants will shape the program after they are placed.
  void inspect_placed() { inspects_placed_ = true; }

  // Ends the translation.
  void seal();

  // Whether any of the names means something else now, or any answer or setting has changed.
  bool changed() const;

  // Lets go of the user's objects. Only replay() may follow.
  void clear();
  // Fetches everything again, and if it passes the guards gives `program` the new data. Before any
  // R code runs, its call is left as `call` in the environment `report`.
  bool replay(Handed handed, Program& program, SEXP report);

 private:
  // What changed() expects of fetching it again.
  enum class Again : std::uint8_t { Nothing, SameObject, EqualObject };
  struct Watched {
    std::shared_ptr<Origin> origin;
    Again again;
    std::uint64_t columns;
  };

  Value record(const std::shared_ptr<Origin>& origin);
  Value watch(Origin origin, Again again);

  bool hides_names_;
  bool has_hidden_names_ = false;
  bool depends_on_settings_ = false;
  bool inspects_placed_ = false;
  bool recording_ = true;
  Index cells_ = 0;
  std::vector<std::shared_ptr<Origin>> origins_;
  std::vector<Watched> watched_;
  std::map<std::tuple<SEXP, SEXP, Mode>, Value> found_;
  std::unordered_map<std::uint64_t, Value> derived_;
};

}  // namespace optimlab::translator
