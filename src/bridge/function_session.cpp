#include "bridge/function_session.h"

#include "bridge/convert.h"
#include "program/program_residuals.h"

namespace optimlab {

Box box_of(SEXP problem) {
  SEXP lower = list_element(problem, "lower");
  return lower == R_NilValue ? Box()
                             : Box(to_vector(lower), to_vector(list_element(problem, "upper")));
}

ModelPrograms programs_of(SEXP problem) {
  ModelPrograms programs;
  for (const auto& [part, program] :
       {std::pair(problem, &programs.objective),
        std::pair(list_element(problem, "equality"), &programs.equality),
        std::pair(list_element(problem, "inequality"), &programs.inequality)}) {
    if (part == R_NilValue) continue;
    const Compiled* compiled = compiled_in(part);
    if (compiled == nullptr || !compiled->program.calls.empty()) return {};
    *program = &compiled->program;
  }
  programs.maximize = list_flag(problem, "maximize");
  if (list_element(problem, "lower") != R_NilValue) {
    programs.lower = to_vector(list_element(problem, "lower"));
    programs.upper = to_vector(list_element(problem, "upper"));
  }
  return programs;
}

namespace {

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

FunctionSession::FunctionSession(SEXP problem)
    : Session(problem, Rf_getAttrib(list_element(problem, "x"), R_NamesSymbol)),
      box_(box_of(problem)),
      function_(problem, box_, random(), limiter()),
      start_{to_vector(option("x")), sign() * list_number(problem, "value")},
      residuals_(option("residuals") == R_NilValue
                     ? nullptr
                     : std::make_unique<UserMap>(option("residuals"), box_, random(), limiter())),
      squares_(residuals_ ? std::make_unique<SumOfSquares>(*residuals_, box_, start_.x, limiter())
                          : nullptr),
      objective_(squares_ ? static_cast<Function&>(*squares_) : function_, box_, start_.x,
                 sign() < 0, list_number(control(), "max_evals"), limiter()) {
  // Values are compared with each other, so all have to come from the same method.
  const Compiled* compiled = compiled_in(residuals_ ? option("residuals") : problem);
  if (compiled != nullptr && compiled->program.approximates)
    start_.f = squares_ ? squares_->value(start_.x) : sign() * function_.value(start_.x);
  if (squares_) {
    squares_->on_difference([this] { objective_.count_evaluation(); });
    const Compiled* map = compiled_in(option("residuals"));
    if (map == nullptr) {
      SEXP first = option("residuals");
      squares_->remember(to_vector(list_element(first, "x")),
                         to_vector(list_element(first, "value")));
    } else {
      squares_->data = data_of(map->program);
      if (!map->program.calls_r)
        squares_->compiled = residuals_of(map->program, nullptr, limiter());
    }
  }
  if (option("variation") == R_NilValue) return;
  if (Residuals* residuals = objective_.residuals())
    residuals->variation = Rf_asReal(option("variation"));
}

Constrained& FunctionSession::constrained() {
  if (!constraints_) constraints_.emplace(problem(), objective_, start_.x, random());
  return constraints_->problem();
}

bool FunctionSession::observe(const RunState& state) {
  // Of a search among whole numbers, the callback sees only the incumbents.
  if (shows_incumbents && state.iterations == 0) return false;
  const auto for_user = [&](const Point& point) { return Point{point.x, sign() * point.f}; };
  const bool stops =
      callback_stops(static_cast<double>(state.iterations + 1), for_user(state.current),
                     for_user(state.best), objective_.evaluations());
  function_.drop_stale_program();
  if (residuals_) residuals_->drop_stale_program();
  if (constraints_) constraints_->drop_stale_programs();
  return stops;
}

Rcpp::List FunctionSession::drive(Method& method, double max_rows, const Point* incumbent) {
  using Rcpp::Named;
  const Stopping stopping = stopping_of(control(), max_rows, sign());
  Driver::Observer observer;
  if (has_callback()) observer = [this](const RunState& state) { return observe(state); };
  const bool may_stop_early = stopping.has_tolerance() || stopping.target > -kInfinity ||
                              observer || method.finishes_by_itself() ||
                              list_number(control(), "max_time") < kInfinity ||
                              list_number(control(), "max_evals") < kInfinity;
  keep_steps(method.working());
  History& history =
      keep_history(start_.x.size(), method.note_names(), may_stop_early ? 0 : stopping.max_rows);
  Driver driver(objective_, method, stopping, history, start_, observer);
  const RunState& state = driver.state();
  const auto progress = [&] {
    Progress now{static_cast<double>(state.iterations + 1), sign() * state.best.f};
    more_progress(now);
    return now;
  };
  driver_ = &driver;
  Outcome outcome;
  return run(
      outcome, [&] { outcome = driver.run(); }, progress,
      [&] {
        const bool use_incumbent = incumbent != nullptr && std::isfinite(incumbent->f) &&
                                   (!state.found_feasible || incumbent->f < state.best.f);
        const Point& best = use_incumbent ? *incumbent : state.best;
        const Rcpp::List fields = Rcpp::List::create(
            Named("x_opt") = to_r(best.x, x_names()), Named("f_opt") = sign() * best.f,
            Named("iterations") = static_cast<double>(state.iterations),
            Named("evaluations") = objective_.evaluations(), Named("engine") = function_.engine(),
            Named("dropped_gradient") = objective_.dropped_gradient(),
            Named("method") = method.name(),
            Named("feasible") = state.found_feasible || use_incumbent);
        return joined(fields, more_fields());
      });
}

}  // namespace optimlab
