#pragma once

#include <functional>
#include <optional>

#include "bridge/r_history.h"
#include "bridge/r_stream.h"
#include "core/method.h"
#include "core/steps.h"

namespace optimlab {

// One run from R, of any family: its time limit, interrupts, progress, callback, history and
// steps, and the result that is left if R cuts it short. All values here are in the user's sign.
class Session {
 public:
  struct Progress {
    double count = 0;
    double f = kNaN;
    double bound = kNaN;
  };

  // `problem` is the list that the R function run_solver() is given.
  explicit Session(SEXP problem, SEXP x_names = R_NilValue);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  SEXP option(const char* name) const { return list_element(problem_, name); }
  SEXP problem() const { return problem_; }
  SEXP control() const { return control_; }
  SEXP x_names() const { return x_names_; }
  // Converts between a minimised value and the user's, in either direction.
  double sign() const { return sign_; }
  Limiter& limiter() { return limiter_; }
  RStream& random() { return stream_; }

  // Each call starts the history afresh. `known_rows` is as in RHistory.
  History& keep_history(Index variables, std::vector<std::string> note_names = {},
                        Index known_rows = 0);
  // Gives `steps` the room that the problem allows, and returns them with the result.
  void keep_steps(Steps& steps);

  // For a method without a Driver: adds an iterate to the history and shows it to the callback.
  // Returns whether that asked to stop.
  bool visit(const double* x, double f);
  // The iterates visited, and the value of the latest.
  const Progress& visited() const { return visited_; }

  bool has_callback() const { return callback_ != R_NilValue; }
  bool callback_stops(double k, const Point& current, const Point& best, double evaluations);

  // Calls solve(), which sets `outcome` or throws Halt, and returns fields() with the status, the
  // history and the steps. If an R error or interrupt ends the run, that list is left as `partial`
  // in the problem's `state` before the condition goes on its way. The time limit applies only
  // within solve(), so long set-up belongs there.
  Rcpp::List run(Outcome& outcome, const std::function<void()>& solve,
                 std::function<Progress()> progress, const std::function<Rcpp::List()>& fields);

 private:
  void poll(double seconds);

  SEXP problem_;
  SEXP control_;
  SEXP callback_;
  SEXP x_names_;
  double sign_;
  RStream stream_;
  Limiter limiter_;
  std::optional<RHistory> history_;
  Index variables_ = 0;
  const Steps* steps_ = nullptr;
  Progress visited_;
  std::function<Progress()> progress_;
};

}  // namespace optimlab
