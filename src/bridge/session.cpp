#include "bridge/session.h"

#include "bridge/convert.h"
#include "bridge/observer.h"
#include "bridge/r_history.h"

namespace optimlab {

namespace {

Box box_of(SEXP problem) {
  SEXP lower = list_element(problem, "lower");
  return lower == R_NilValue ? Box()
                             : Box(to_vector(lower), to_vector(list_element(problem, "upper")));
}

Stopping stopping_of(SEXP control, double max_rows, double sign) {
  Stopping stopping;
  stopping.max_rows = static_cast<Index>(max_rows);
  stopping.f_abs = list_number(control, "f_abs", 0);
  stopping.f_rel = list_number(control, "f_rel", 0);
  stopping.grad_norm = list_number(control, "grad_norm", 0);
  stopping.step_norm = list_number(control, "step_norm", 0);
  stopping.target = sign * list_number(control, "target", -sign * kInfinity);
  return stopping;
}

}  // namespace

Session::Session(SEXP problem)
    : problem_(problem),
      control_(list_element(problem, "control")),
      x_names_(Rf_getAttrib(list_element(problem, "x"), R_NamesSymbol)),
      watch_(list_number(control_, "max_time"), [this](double seconds) { poll(seconds); }),
      box_(box_of(problem)),
      function_(problem, box_, stream_, watch_),
      start_{to_vector(list_element(problem, "x")), list_number(problem, "value")},
      objective_(function_, box_, start_.x, list_flag(problem, "maximize"),
                 list_number(control_, "max_evals"), watch_) {
  start_.f *= objective_.sign();
}

Constrained& Session::constrained() {
  if (!constraints_) constraints_.emplace(problem_, objective_, start_.x, stream_);
  return constraints_->problem();
}

void Session::poll(double seconds) {
  stream_.hand_to_r();
  check_interrupt();
  SEXP progress = list_element(problem_, "progress");
  if (progress == R_NilValue || state_ == nullptr) return;
  const Rcpp::NumericVector report = {seconds, static_cast<double>(state_->iterations + 1),
                                      objective_.sign() * state_->best.f};
  call_r(progress, {report});
}

bool Session::observe(const RunState& state) {
  const auto for_user = [&](const Point& point) {
    return Point{point.x, objective_.sign() * point.f};
  };
  watch_.tick(Watch::kWorkPerCheck);
  stream_.hand_to_r();
  const bool stops = callback_stops(
      list_element(control_, "callback"), static_cast<double>(state.iterations + 1),
      for_user(state.current), for_user(state.best), objective_.evaluations(), x_names_);
  function_.drop_stale_program();
  if (constraints_) constraints_->drop_stale_programs();
  return stops;
}

Rcpp::List Session::run(Method& method, double max_rows, const Point* incumbent) {
  using Rcpp::Named;
  const Stopping stopping = stopping_of(control_, max_rows, objective_.sign());
  Driver::Observer observer;
  if (list_element(control_, "callback") != R_NilValue) {
    observer = [this](const RunState& state) { return observe(state); };
  }
  const bool may_stop_early = stopping.has_tolerance() || stopping.target > -kInfinity ||
                              observer || method.finishes_by_itself() ||
                              list_number(control_, "max_time") < kInfinity ||
                              list_number(control_, "max_evals") < kInfinity;
  RHistory history(start_.x.size(), method.note_names(), control_,
                   may_stop_early ? 0 : stopping.max_rows);
  Driver driver(objective_, method, stopping, history.history(), start_, observer);
  state_ = &driver.state();

  const auto result = [&](const Outcome& outcome) {
    stream_.hand_to_r();
    const RunState& state = driver.state();
    const bool use_incumbent = incumbent != nullptr && std::isfinite(incumbent->f) &&
                               (!state.found_feasible || incumbent->f < state.best.f);
    const Point& best = use_incumbent ? *incumbent : state.best;
    return Rcpp::List::create(
        Named("x_opt") = to_r(best.x, x_names_), Named("f_opt") = objective_.sign() * best.f,
        Named("history") = history.take(x_names_), Named("status") = status_name(outcome.status),
        Named("message") = outcome.message,
        Named("iterations") = static_cast<double>(state.iterations),
        Named("evaluations") = objective_.evaluations(), Named("engine") = function_.engine(),
        Named("dropped_gradient") = objective_.dropped_gradient(), Named("method") = method.name(),
        Named("feasible") = state.found_feasible || use_incumbent);
  };
  Outcome outcome;
  try {
    outcome = driver.run();
  } catch (...) {
    Rf_defineVar(Rf_install("partial"), result(outcome), list_element(problem_, "state"));
    throw;
  }
  state_ = nullptr;
  return result(outcome);
}

}  // namespace optimlab
