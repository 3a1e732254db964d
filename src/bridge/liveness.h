#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "bridge/r_api.h"

namespace optimlab {

// Which variables some R functions can read, and which members of the lists, data frames and
// environments in them. This is a flow-insensitive points-to and escape analysis (0-CFA) over the
// real objects. Only the operations of liveness_calls.cpp are understood. Whatever reaches any
// other escapes, and is then live as a whole, so an error can only keep too much.
class Liveness {
 public:
  // What is live of one object.
  struct Use {
    bool whole = false;
    bool original = false;  // a copy would not do
    bool every_member = false;
    std::set<Index> members;
    bool positions = false;  // dead members have to leave a blank
    bool names = false;      // and their names
    bool row_names = false;
    bool reshaped = false;  // the code adds or removes members in a copy
  };

  struct Variable {
    SEXP home;
    SEXP symbol;
    SEXP value;  // the function, for an active binding
    bool active;
  };

  explicit Liveness(SEXP root);

  // Null for an object that is never looked at.
  const Use* use_of(SEXP object) const;
  const std::vector<Variable>& variables() const { return variables_; }
  // The list of the `...` that a closure takes from an enclosing function, or null.
  SEXP outer_dots(SEXP closure) const;
  // For the value of objective(), the function that it stands for.
  SEXP followed(SEXP closure);

 private:
  struct Scope;

  enum class Other { None, Number, Anything };

  // What an expression may evaluate to.
  struct Values {
    std::set<SEXP> objects;
    std::set<SEXP> split;  // data frames of whose rows this is a list of groups
    std::set<Scope*> lambdas;
    Other other = Other::None;

    bool add(const Values& more);
    bool empty() const;
    bool only_objects() const;
  };

  // The body of a function, or of with().
  struct Scope {
    SEXP environment = R_GlobalEnv;
    SEXP formals = R_NilValue;
    SEXP body = R_NilValue;
    Scope* outer = nullptr;
    std::optional<Values> mask;  // the data of with()
    std::map<SEXP, Values> locals;
    std::vector<SEXP> assigned;   // certain to be local by now
    std::map<SEXP, Values> dots;  // by name, with the unnamed under NULL
    SEXP outer_dots = nullptr;
    Values result;
    bool escaped = false;
    bool dynamic = false;  // it looks up names that it computes
    bool peeks = false;    // also in its caller's frame
  };

  struct Argument {
    SEXP tag;
    SEXP code;
  };
  using Arguments = std::vector<Argument>;

  enum class Lookup { Variable, Function, OwnVariable };
  struct Found {
    SEXP value = nullptr;
    bool in_r = false;  // in base R or a package that is always attached
  };

  // liveness.cpp: objects and environments.
  static Values just(SEXP object) { return {{object}, {}, {}, Other::None}; }
  static Values unknown(Other other = Other::Anything) { return {{}, {}, {}, other}; }
  void raise(bool& flag);
  void grow(Values& values, const Values& more);
  SEXP hold(SEXP object);
  Found look_up(SEXP from, SEXP symbol, Lookup mode);
  Found search(SEXP from, SEXP symbol, Lookup mode);
  Values variable(SEXP from, SEXP symbol, Lookup mode);
  Scope& scope_of(SEXP closure);
  Scope& inner_scope(SEXP code, Scope& outer);
  Values escape(const Values& values);
  void escape(SEXP object);
  void escape_frame(SEXP environment);
  void escape_methods();
  bool is_container(SEXP object);
  bool has_own_methods(SEXP class_name, bool of_list);
  Values select(const Values& from, const Values& keys, bool partial = false);
  Values select_from_list(SEXP list, const Values& keys, bool partial);
  Values select_member(SEXP list, Index position);
  void inspect(const Values& values, bool Use::*aspect);

  // liveness_code.cpp: names, assignments and calls of the user's functions.
  void read_function(Scope& scope);
  Values read(SEXP code, Scope& scope);
  Values read_apart(SEXP code, Scope& scope);
  Values read_opaque(SEXP code, Scope& scope);
  Values read_name(SEXP symbol, Scope& scope, Lookup mode = Lookup::Variable);
  bool read_mask(SEXP symbol, const Values& mask, Values& values);
  void read_text(SEXP object, Scope& scope);
  Scope& dots_of(Scope& scope);
  void make_dynamic(Scope& scope);
  Values read_call(SEXP call, Scope& scope);
  Values read_assignment(SEXP call, bool local, Scope& scope);
  Values escape_arguments(SEXP arguments, Scope& scope);
  Values apply(const Values& function, const std::vector<std::pair<SEXP, Values>>& arguments,
               Scope& caller);
  void bind(Scope& callee, const std::vector<std::pair<SEXP, Values>>& arguments);

  // liveness_calls.cpp: the functions of R that are understood.
  using Reading = std::optional<Values>;
  Reading read_syntax(std::string_view name, SEXP call, Scope& scope);
  Reading read_builtin(std::string_view name, SEXP call, Scope& scope);
  Values read_arithmetic(std::string_view name, SEXP call, Scope& scope);
  Values read_subset(const Arguments& arguments, Scope& scope);
  Reading read_map(const Arguments& arguments, bool has_template, Scope& scope);
  Values read_masked(SEXP call, const Values& data, const Arguments& code, Scope& scope);
  Reading read_model(SEXP call, Arguments arguments, Scope& scope);
  Values read_get(const Arguments& arguments, Scope& scope);
  Values read_eval(SEXP call, const Arguments& arguments, Scope& scope);
  Values elements(const Values& values);
  Values rows_of(const Values& frames, const Values& rows);

  std::map<SEXP, Use> uses_;
  std::vector<Variable> variables_;
  std::set<std::pair<SEXP, SEXP>> recorded_;  // the homes and symbols of those
  std::map<std::tuple<SEXP, SEXP, Lookup>, Found> found_;
  std::deque<Scope> scopes_;
  std::map<std::pair<SEXP, Scope*>, Scope*> scope_index_;
  std::map<SEXP, SEXP> derived_;  // a call's constant value, or an objective's function
  std::map<std::pair<SEXP, bool>, bool> own_methods_;
  std::set<SEXP> frames_;       // those that escaped
  std::set<SEXP> in_progress_;  // code that may refer to itself
  std::set<SEXP> mutated_;
  std::set<std::pair<SEXP, SEXP>> calls_;  // an environment and a function called from it
  std::set<std::string> classes_;
  std::vector<RObject> held_;
  SEXP last_link_ = nullptr;  // of the chain of operators under way
  Values last_link_values_;
  bool all_mutated_ = false;
  bool globals_escape_ = false;
  bool changed_ = false;
  int depth_ = 0;
};

// Past this nesting of code or of lists, all is taken to be live, which spares the stack.
constexpr int kDeepestNesting = 200;

// R saves these by name.
bool is_package_code(SEXP environment);

}  // namespace optimlab
