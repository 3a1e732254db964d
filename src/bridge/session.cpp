#include "bridge/session.h"

#include <numeric>
#include <utility>

#include "bridge/convert.h"

namespace optimlab {

namespace {

// Copying a number of the history into fresh memory of R's takes about this long.
constexpr double kSecondsPerCell = 5e-9;

// The form that the R function noted() reads.
Rcpp::List steps_to_r(const Steps& steps) {
  using Rcpp::Named;
  const auto count = static_cast<Index>(steps.quantities().size());
  Rcpp::List quantities(count);
  Rcpp::CharacterVector names(count);
  for (Index j = 0; j < count; ++j) {
    const Steps::Quantity& quantity = steps.quantities()[j];
    Rcpp::IntegerVector counts(steps.size());
    std::copy_n(quantity.counts.begin(),
                std::min(steps.size(), static_cast<Index>(quantity.counts.size())), counts.begin());
    const auto first = quantity.cells.begin();
    Rcpp::NumericVector cells(first, first + std::accumulate(counts.begin(), counts.end(), 0));
    for (double& cell : cells) cell = std::isnan(cell) ? NA_REAL : cell + 0.0;
    static SEXP counts_symbol = Rf_install("counts");
    static SEXP width_symbol = Rf_install("width");
    Rf_setAttrib(cells, counts_symbol, counts);
    if (quantity.width > 0) Rf_setAttrib(cells, width_symbol, Rcpp::wrap(quantity.width * 1.0));
    quantities[j] = cells;
    names[j] = quantity.name;
  }
  Rf_setAttrib(quantities, R_NamesSymbol, names);
  Rcpp::CharacterVector actions(steps.size());
  for (Index k = 0; k < steps.size(); ++k) {
    const char* action = steps.actions()[k];
    const bool repeats = k > 0 && action == steps.actions()[k - 1];
    SET_STRING_ELT(actions, k, repeats ? STRING_ELT(actions, k - 1) : Rf_mkChar(action));
  }
  return Rcpp::List::create(Named("actions") = actions, Named("quantities") = quantities,
                            Named("complete") = steps.complete());
}

}  // namespace

Session::Session(SEXP problem, SEXP x_names)
    : problem_(problem),
      control_(option("control")),
      callback_(list_element(control_, "callback")),
      x_names_(x_names),
      sign_(list_flag(problem, "maximize") ? -1 : 1),
      limiter_(
          list_number(control_, "max_time"), [this](double seconds) { poll(seconds); },
          list_number(problem, "started")) {
  limiter_.suspend_limit();
  limiter_.team().allow(list_number(control_, "threads", 1));
}

History& Session::keep_history(Index variables, std::vector<std::string> note_names,
                               Index known_rows) {
  variables_ = variables;
  visited_ = {};
  return history_.emplace(variables, std::move(note_names), control_, known_rows).history();
}

void Session::keep_steps(Steps& steps) {
  SEXP room = option("step_room");
  if (room == R_NilValue) return;
  steps.allow(static_cast<Index>(REAL(room)[0]), static_cast<Index>(REAL(room)[1]));
  steps_ = &steps;
}

bool Session::visit(const double* x, double f) {
  visited_ = {visited_.count + 1, f};
  history_->history().record(x, f, nullptr);
  limiter_.tick(variables_);
  if (!has_callback()) return false;
  const Point point{Eigen::Map<const Vector>(x, variables_), f};
  return callback_stops(visited_.count, point, point, visited_.count);
}

bool Session::callback_stops(double k, const Point& current, const Point& best,
                             double evaluations) {
  using Rcpp::Named;
  limiter_.tick(Limiter::kWorkPerCheck);
  stream_.hand_to_r();
  const Rcpp::List report =
      Rcpp::List::create(Named("k") = k, Named("x") = to_r(current.x, x_names_),
                         Named("f") = current.f, Named("x_opt") = to_r(best.x, x_names_),
                         Named("f_opt") = best.f, Named("evaluations") = evaluations);
  const RObject answer = call_r(callback_, {report});
  return TYPEOF(answer) == LGLSXP && Rf_length(answer) == 1 && LOGICAL(answer)[0] == TRUE;
}

void Session::poll(double seconds) {
  stream_.hand_to_r();
  check_interrupt();
  if (history_) {
    const Index cells = history_->history().rows() * (variables_ + 1);
    limiter_.set_aside(kSecondsPerCell * static_cast<double>(cells));
  }
  SEXP update = option("progress");
  if (update == R_NilValue || !progress_) return;
  const Progress now = progress_();
  call_r(update, {Rcpp::NumericVector{seconds, now.count, now.f, now.bound}});
}

Rcpp::List Session::run(Outcome& outcome, const std::function<void()>& solve,
                        std::function<Progress()> progress,
                        const std::function<Rcpp::List()>& fields) {
  const auto result = [&] {
    using Rcpp::Named;
    progress_ = nullptr;
    limiter_.suspend_limit();
    stream_.hand_to_r();
    const Rcpp::List own = fields();
    const RObject history = history_ ? RObject(history_->take(x_names_)) : RObject();
    const RObject record = steps_ != nullptr ? RObject(steps_to_r(*steps_)) : RObject();
    return joined(own, Rcpp::List::create(Named("status") = status_name(outcome.status),
                                          Named("message") = outcome.message,
                                          Named("history") = history, Named("record") = record));
  };
  progress_ = std::move(progress);
  limiter_.enforce_limit();
  try {
    solve();
  } catch (const Halt& halt) {
    outcome = halt.outcome;
  } catch (...) {
    const Rcpp::List partial = result();
    Rf_defineVar(Rf_install("partial"), partial, option("state"));
    throw;
  }
  return result();
}

}  // namespace optimlab
