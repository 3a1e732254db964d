#pragma once

#include <initializer_list>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "bridge/translator/captures.h"
#include "bridge/translator/operation.h"
#include "program/builder.h"

namespace optimlab::translator {

// Copying this many elements counts as much towards the translator's limit as one call does.
constexpr Index kElementsPerEffort = 200;
// The same for the elements of a list.
constexpr Index kItemsPerEffort = 50;

// Thrown when the code cannot be translated faithfully.
struct Refusal {
  RObject call;
  std::string reason;
  bool lacks_name = false;
};

// What earlier attempts have learnt about the loops. A loop that learns more throws Retry.
struct LoopPlans {
  struct Retry {};
  // How a variable turned out to differ at the end of a pass from what it was at the start.
  struct Widening {
    Types types = 0;
    bool names_unknown = false;
    bool unsettled = false;
  };
  struct Plan {
    bool unroll = false;
    bool holds_rolled = false;  // it was written out, around a loop that was not
    Refusal refusal{R_NilValue, "it cannot be translated as a loop"};
    std::map<SEXP, Widening> widenings;
  };

  // For a loop that cannot be written out either: the first obstacle is the one to report.
  [[noreturn]] void refuse_again(SEXP key) { throw Refusal(plans[key].refusal); }

  std::map<SEXP, Plan> plans;
  // Plans go by the address of a call, so one that the translator makes has to last.
  std::map<SEXP, RObject> made_calls;
  bool unroll_all = false;
  bool roll_nests = false;  // so that all the passes of a nest can become one vector
  Index rolled_count = 0;
  Index values = 1;  // that the function computes
};

// The same for the calls that are left to R; see calls_to_r.h.
struct CallPlans {
  SEXP start = R_NilValue;  // the starting point
  bool wanted = false;      // a call was refused that R might take over
  bool allowed = false;
  std::map<std::pair<SEXP, const Operation*>, Refusal> refused;
  RObject first_call;
};

// Walks an R function's syntax tree as R's evaluator would, on values that are either known
// now or are places in the program under construction.
class Translator {
 public:
  // Before any R code runs, the call being translated is left as `call` in the environment
  // `report`.
  Translator(Builder& builder, Captures& captures, LoopPlans& loop_plans, CallPlans& call_plans,
             SEXP report);

  // Null if control leaves `code` by return(), break, next or stop().
  Value evaluate(SEXP code, Frame& frame);
  // For where a usable value is needed.
  Value value_of(SEXP code, Frame& frame);
  Arguments evaluate_arguments(SEXP code, Frame& frame, bool lazy);

  // For code of a package, which may look its names up in places of its own.
  Arguments evaluate_for_package(SEXP code, Frame& frame);

  // A variable without the copy that protects readers of in-place memory.
  Value peek(SEXP symbol, Frame& frame);
  bool is_visible(SEXP symbol, Frame& frame, Captures::Mode mode);
  Value find_function(SEXP symbol, Frame& frame);
  // The entry for a constant function, also behind a generic of the Matrix package. Else null.
  const Operation* operation_behind(const Value& function, SEXP name);
  // A function, or the one that a string names.
  Value as_function(const Value& value, Frame& frame);
  void assign(SEXP symbol, Value value, Frame& frame);

  Value apply(const Value& function, Arguments arguments, Frame& frame);
  Value apply(const Operation& operation, Arguments arguments, Frame& frame);
  // The same for a call of the user's own, which R can take over.
  Value apply_or_leave(const Operation& operation, Arguments arguments, Frame& frame);
  // Runs `body` as the whole of a function call.
  Value run_frame(SEXP body, Frame& frame);
  Value inline_closure(SEXP formals, SEXP body, Frame& callee, const Arguments& arguments);

  // Calls an R function now. The arguments have to be constants.
  Value fold(SEXP function, const Arguments& arguments);

  // Whether a function of the package says TRUE of the text, and of the environment if there is
  // one.
  bool asks(const char* function, SEXP text, SEXP environment = R_NilValue);

  // Refuses a value for whose class the user has methods of their own.
  void check_class(const Value& value, Frame& frame);
  void check_no_methods(const Operation& operation, Frame& frame);

  Matched match(const Call& call, std::initializer_list<const char*> formals) const;
  bool flag(const Value& value, bool if_missing) const;

  [[noreturn]] void refuse(const std::string& reason) const;
  // Bounds the effort that recursion and unrolled loops can take.
  void spend(Index effort);

  SEXP blamed() const { return blamed_; }
  Builder& builder() const { return builder_; }
  Captures& captures() const { return captures_; }
  LoopPlans& loop_plans() const { return loop_plans_; }
  CallPlans& call_plans() const { return call_plans_; }

  // The arguments, as written, of the calls of closures that are under way.
  std::vector<SEXP> open_calls;
  // How many times over the code now being translated is being written out.
  Index unrolling = 1;
  // Whether numbers may have taken on a class, such as that of I(), that their shape leaves out.
  bool met_classed_numbers = false;
  // Whether truth values may end up as constraints, and so must come about without a branch.
  bool keeps_logic = false;
  // See probabilities.h.
  bool marks_probabilities = false;

 private:
  Value evaluate_chain(SEXP code, Frame& frame);
  Value evaluate_call(SEXP code, Frame& frame);
  Value force_default(SEXP symbol, const Value& promise, Frame& owner);
  Value apply_closure(const Value& function, const Arguments& arguments, Frame& frame);
  Value apply_generic(const Value& generic, const Arguments& arguments, Frame& frame);
  Value call_on(const char* function, const Value& closure);
  Value inline_function(const Value& function, const Arguments& arguments, const char* reason);

  Builder& builder_;
  Captures& captures_;
  LoopPlans& loop_plans_;
  CallPlans& call_plans_;
  SEXP report_;
  SEXP blamed_ = R_NilValue;  // the innermost call of the user's that is being translated
  std::set<std::pair<SEXP, SEXP>> without_methods_;     // a generic or class, and an environment
  std::pair<SEXP, Value> last_link_{nullptr, nullptr};  // of the chain under way, and its value
  int depth_ = 0;
  Index effort_ = 0;
};

}  // namespace optimlab::translator
