#include "bridge/linear_run.h"

#include "bridge/observer.h"

namespace optimlab::linear {

using Rcpp::Named;

Numbers numbers_from_r(SEXP doubles) {
  if (doubles == R_NilValue) return {};
  return {REAL(doubles), REAL(doubles) + Rf_xlength(doubles)};
}

Rcpp::NumericVector numbers_to_r(const Numbers& numbers, double factor) {
  Rcpp::NumericVector result(numbers.begin(), numbers.end());
  for (double& number : result) number = factor * number + 0.0;
  return result;
}

Model model_from_r(SEXP model) {
  const auto numbers = [&](const char* name) { return numbers_from_r(list_element(model, name)); };
  const double sign = list_flag(model, "maximize") ? -1 : 1;
  Model result;
  result.cost = numbers("cost");
  for (double& cost : result.cost) cost *= sign;
  result.offset = sign * list_number(model, "constant");
  result.lower = numbers("lower");
  result.upper = numbers("upper");
  const int* integer = LOGICAL(list_element(model, "integer"));
  result.integer.assign(integer, integer + result.columns());

  result.row_lower = result.row_upper = numbers("rhs");
  SEXP dir = list_element(model, "dir");
  const double* ranges = REAL(list_element(model, "ranges"));
  for (int i = 0; i < result.rows(); ++i) {
    const char sense = CHAR(STRING_ELT(dir, i))[0];
    if (sense == '<')
      result.row_lower[i] = std::isinf(ranges[i]) ? -kInfinity : result.row_lower[i] - ranges[i];
    if (sense == '>')
      result.row_upper[i] = std::isinf(ranges[i]) ? kInfinity : result.row_upper[i] + ranges[i];
  }

  // The entries come sorted by column.
  SEXP entries = list_element(model, "entries");
  const int* rows = INTEGER(list_element(entries, "row"));
  const int* columns = INTEGER(list_element(entries, "column"));
  SEXP values = list_element(entries, "value");
  const Index count = Rf_xlength(values);
  const double* value = REAL(values);
  result.by_column.entries.reserve(count);
  for (int j = 1, k = 0; j <= result.columns(); ++j) {
    for (; k < count && columns[k] == j; ++k) result.by_column.add(rows[k] - 1, value[k]);
    result.by_column.close_line();
  }
  return result;
}

LinearRun::LinearRun(SEXP problem)
    : problem_(problem),
      control_(option("control")),
      x_names_(Rf_getAttrib(list_element(option("model"), "cost"), R_NamesSymbol)),
      sign_(list_flag(problem, "maximize") ? -1 : 1),
      model_(model_from_r(option("model"))),
      history_(model_.columns(), {}, control_, 0),
      watch_(list_number(control_, "max_time"), [this](double seconds) { poll(seconds); }) {}

Index LinearRun::limit() const {
  const double limit = list_number(problem_, "K");
  return limit < 1e18 ? static_cast<Index>(limit) : std::numeric_limits<Index>::max();
}

void LinearRun::poll(double seconds) {
  check_interrupt();
  if (option("progress") == R_NilValue) return;
  const double bound = bound_ == nullptr ? kNaN : sign_ * *bound_;
  call_r(option("progress"),
         {Rcpp::NumericVector{seconds, static_cast<double>(*count_), value_, bound}});
}

void LinearRun::record(const Numbers& x) {
  value_ = sign_ * model_.objective(x) + 0.0;
  history_.history().record(x.data(), value_, nullptr);
  ++records_;
  watch_.tick(size_of(x));
  SEXP callback = list_element(control_, "callback");
  if (callback == R_NilValue) return;
  const Point point{Eigen::Map<const Vector>(x.data(), size_of(x)), value_};
  if (callback_stops(callback, records_, point, point, records_, x_names_)) {
    throw Halt{{Status::Stopped, "The callback asked to stop."}};
  }
  watch_.tick(Watch::kWorkPerCheck);
}

void LinearRun::record_if_first(const Numbers& x) {
  if (records_ > 0 || x.empty()) return;
  history_.history().record(x.data(), sign_ * model_.objective(x) + 0.0, nullptr);
}

MilpOptions LinearRun::milp_options() {
  MilpOptions options;
  options.most_nodes = limit();
  options.gap = list_number(problem_, "gap", options.gap);
  options.start = numbers_from_r(option("start"));
  options.improved = [this](const Numbers& x) {
    record(x);
    if (sign_ * value_ <= sign_ * list_number(control_, "target")) {
      throw Halt{{Status::Converged, "The target was reached."}};
    }
  };
  return options;
}

Rcpp::List LinearRun::guarded(Outcome& outcome, const std::function<void()>& solve,
                              const std::function<Rcpp::List()>& fields) {
  const auto summary = [&] {
    Rcpp::List list = fields();
    list["history"] = history_.take(x_names_);
    list["status"] = status_name(outcome.status);
    list["message"] = outcome.message;
    return list;
  };
  try {
    solve();
  } catch (const Halt& halt) {
    outcome = halt.outcome;
  } catch (...) {
    Rf_defineVar(Rf_install("partial"), summary(), option("state"));
    throw;
  }
  return summary();
}

Rcpp::List LinearRun::run(LpResult& result, const std::function<void()>& solve,
                          const std::function<void(Rcpp::List&)>& add_fields) {
  count_ = &result.pivots;
  return guarded(result.outcome, solve, [&] {
    record_if_first(result.x);
    Rcpp::List fields = Rcpp::List::create(
        Named("x") = numbers_to_r(result.x), Named("ray") = numbers_to_r(result.ray),
        Named("duals") = numbers_to_r(result.duals, sign_),
        Named("certificate") = numbers_to_r(result.certificate),
        Named("iterations") = static_cast<double>(result.pivots),
        Named("evaluations") = static_cast<double>(result.pivots + 1));
    add_fields(fields);
    return fields;
  });
}

Rcpp::List LinearRun::run(MilpResult& result, const std::function<void()>& solve,
                          const std::function<void(Rcpp::List&)>& add_fields) {
  count_ = &result.nodes;
  bound_ = &result.bound;
  return guarded(result.outcome, solve, [&] {
    record_if_first(result.x);
    Rcpp::List fields = Rcpp::List::create(
        Named("x") = numbers_to_r(result.x), Named("ray") = numbers_to_r(result.ray),
        Named("bound") = sign_ * result.bound + 0.0,
        Named("iterations") = static_cast<double>(result.nodes), Named("evaluations") = records_,
        Named("pivots") = static_cast<double>(result.pivots));
    if (result.big_m)
      fields["big_m"] = Rcpp::IntegerVector{result.big_m->row + 1, result.big_m->column + 1};
    add_fields(fields);
    return fields;
  });
}

}  // namespace optimlab::linear
