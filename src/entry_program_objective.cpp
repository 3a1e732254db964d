#include <string>

#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "bridge/native.h"
#include "calculus/checked_derivatives.h"
#include "program/graph.h"
#include "program/rules.h"
#include "program/taylor.h"

namespace {

using optimlab::Index;
using optimlab::Matrix;
using optimlab::Vector;

// A program with its memory, kept between the calls of an objective() object.
struct Kept {
  Kept(SEXP program, SEXP x)
      : owner(program),
        names(Rf_getAttrib(x, R_NamesSymbol)),
        derivatives(owner->program, limiter) {}

  // Null after saveRDS(), for another kind of point, and once a captured value has changed.
  static Kept* fit_for(SEXP kept, SEXP x) {
    auto* self = kept == R_NilValue ? nullptr : static_cast<Kept*>(R_ExternalPtrAddr(kept));
    const bool fits =
        self != nullptr && TYPEOF(x) == REALSXP && Rf_isObject(x) == FALSE &&
        Rf_isArray(x) == FALSE && Rf_xlength(x) == self->owner->program.inputs &&
        optimlab::translator::same_object(Rf_getAttrib(x, R_NamesSymbol), self->names);
    return fits && !self->owner->captures.changed() ? self : nullptr;
  }

  Rcpp::XPtr<optimlab::Compiled> owner;
  Rcpp::RObject names;
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  optimlab::CheckedDerivatives derivatives;
};

// A derivative that is not exact says so in an attribute, which R turns into a condition.
SEXP marked(Rcpp::RObject derivative, std::optional<optimlab::Exactness> exactness) {
  if (!exactness) return R_NilValue;
  if (*exactness != optimlab::Exactness::Exact)
    derivative.attr("doubt") =
        *exactness == optimlab::Exactness::Missing ? "missing" : "differenced";
  return derivative;
}

template <class Rule>
void differentiate(double a, double b, double* row, Index stride) {
  const double r = Rule::value(a, b);
  row[0] = Rule::da(a, b, r);
  row[stride] = Rule::db(a, b, r);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_keep_program(SEXP program, SEXP x) { return Rcpp::XPtr<Kept>(new Kept(program, x)); }

// [[Rcpp::export(rng = false)]]
bool cpp_kept_fits(SEXP kept, SEXP x) { return Kept::fit_for(kept, x) != nullptr; }

// The value, gradient or Hessian, for `order` 0, 1 or 2. NULL where the program does not fit or
// declines.
// [[Rcpp::export(rng = false)]]
SEXP cpp_kept_evaluate(SEXP kept, SEXP x, int order) {
  Kept* self = Kept::fit_for(kept, x);
  if (self == nullptr) return R_NilValue;
  const Index n = Rf_xlength(x);
  const Eigen::Map<const Vector> point(REAL(x), n);
  optimlab::Evaluator& evaluator = self->derivatives.evaluator();
  if (!evaluator.evaluate(point)) return R_NilValue;
  const double value = *evaluator.output();
  if (order == 0) return Rf_ScalarReal(value);
  Rcpp::NumericVector result;
  std::optional<optimlab::Exactness> exactness;
  if (order == 1) {
    result = Rf_allocVector(REALSXP, n);
    optimlab::expect_to_fill(result.begin(), n * static_cast<Index>(sizeof(double)));
    exactness = self->derivatives.gradient(point, Eigen::Map<Vector>(result.begin(), n));
  } else {
    Matrix hessian;
    exactness = self->derivatives.hessian(point, hessian);
    result = SEXP{optimlab::to_r(hessian)};
  }
  if (!exactness || !std::isnan(value)) return marked(SEXP{result}, exactness);
  // The rules give numbers even where f has no value, as 1 / x does for log(x).
  std::fill(result.begin(), result.end(), value);
  return result;
}

// The Jacobian, or its product with `direction` if that is not NULL. NULL where the program
// declines.
// [[Rcpp::export(rng = false)]]
SEXP cpp_exact_jacobian(SEXP prepared, SEXP direction) {
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  optimlab::CheckedDerivatives derivatives(optimlab::compiled_in(prepared)->program, limiter);
  const Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  Matrix slopes;
  const auto exactness = direction == R_NilValue
                             ? derivatives.jacobian(x, slopes)
                             : derivatives.along(x, optimlab::to_vector(direction), slopes);
  return marked(SEXP{optimlab::to_r(slopes)}, exactness);
}

// The Jacobian that a solver would use: the program's, or else differences within any bounds.
// [[Rcpp::export(rng = false)]]
SEXP cpp_map_jacobian(SEXP prepared) {
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  optimlab::RStream stream;
  const optimlab::Box box = optimlab::box_of(prepared);
  optimlab::UserMap function(prepared, box, stream, limiter);
  const Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  return optimlab::to_r(
      optimlab::Mapping(&function, box, x, limiter)
          .jacobian(x, optimlab::to_vector(optimlab::list_element(prepared, "value"))));
}

// The gradient or the Hessian that a solver would use at the start.
// [[Rcpp::export(rng = false)]]
SEXP cpp_solver_derivative(SEXP problem, int order) {
  optimlab::FunctionSession session(problem);
  Vector gradient(session.start().x.size());
  // This also settles the steps of the differences.
  session.objective().gradient(session.start(), gradient);
  if (order == 1) return optimlab::to_r(gradient);
  Matrix hessian;
  session.objective().hessian(session.start(), hessian);
  return optimlab::to_r(hessian);
}

// The values with `coordinates` moved to each row of `points`, with NA where the program leaves to
// it.
// [[Rcpp::export(rng = false)]]
SEXP cpp_values_at(SEXP kept, SEXP centre, SEXP coordinates, SEXP points) {
  optimlab::Evaluator& evaluator = Rcpp::XPtr<Kept>(kept)->derivatives.evaluator();
  Vector x = optimlab::to_vector(centre);
  const Rcpp::IntegerVector moved(coordinates);
  const Matrix places = optimlab::to_matrix(points);
  Rcpp::NumericVector values(places.rows());
  for (Index i = 0; i < places.rows(); ++i) {
    if (i % 256 == 0) optimlab::check_interrupt();
    for (Index j = 0; j < moved.size(); ++j) x[moved[j] - 1] = places(i, j);
    values[i] = evaluator.evaluate(x) ? *evaluator.output() : NA_REAL;
  }
  return values;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_taylor(SEXP problem, int order) {
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  const auto terms = optimlab::two_sided_taylor_coefficients(
      optimlab::compiled_in(problem)->program, optimlab::list_number(problem, "x"), order, limiter);
  return terms ? Rcpp::wrap(*terms) : R_NilValue;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_program_size(SEXP program) {
  const optimlab::Program& code = Rcpp::XPtr<optimlab::Compiled>(program)->program;
  double operations = 0;
  for (const optimlab::Block& block : code.blocks)
    operations += static_cast<double>(block.code.size());
  for (const auto& group : code.groups) operations += static_cast<double>(group.size()) - 1;
  return Rcpp::List::create(Rcpp::Named("operations") = operations,
                            Rcpp::Named("loops") = code.loops,
                            Rcpp::Named("kinks") = code.kinks || code.decides,
                            Rcpp::Named("routines") = !code.calls.empty());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph(SEXP program, SEXP x) {
  using Rcpp::Named;
  const auto nodes = optimlab::trace_graph(Rcpp::XPtr<optimlab::Compiled>(program)->program,
                                           optimlab::to_vector(x));
  if (!nodes) return R_NilValue;
  Rcpp::List result(nodes->size());
  for (Index k = 0; k < result.size(); ++k) {
    const optimlab::GraphNode& node = (*nodes)[k];
    Rcpp::IntegerVector from(node.inputs.size());
    Rcpp::NumericVector constants(node.inputs.size());
    for (Index j = 0; j < from.size(); ++j) {
      from[j] = static_cast<int>(node.inputs[j].node + 1);
      constants[j] = node.inputs[j].constant;
    }
    result[k] = Rcpp::List::create(Named("operation") = node.operation,
                                   Named("length") = static_cast<double>(node.length),
                                   Named("value") = node.value, Named("derivative") = node.adjoint,
                                   Named("from") = from, Named("constants") = constants);
  }
  return result;
}

// The derivatives of a primitive by a and by b, as two columns. NULL if there is no such primitive.
// [[Rcpp::export(rng = false)]]
SEXP cpp_primitive_derivatives(const std::string& name, const Rcpp::NumericVector& a,
                               const Rcpp::NumericVector& b) {
  void (*rule)(double, double, double*, Index) = nullptr;
#define UNARY(Name, r_name, ...) \
  if (name == r_name) rule = differentiate<optimlab::rules::Name>;
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  if (rule == nullptr) return R_NilValue;
  Rcpp::NumericMatrix slopes(static_cast<int>(a.size()), 2);
  for (Index i = 0; i < a.size(); ++i) rule(a[i], b[i], &slopes[i], a.size());
  return slopes;
}

// [[Rcpp::export(rng = false)]]
int cpp_inspect_native(SEXP pointer) { return optimlab::Native::inspect(pointer); }

// [[Rcpp::export(rng = false)]]
double cpp_native_value(SEXP pointer, SEXP x) {
  return optimlab::Native(pointer).value(optimlab::to_vector(x));
}

// [[Rcpp::export(rng = false)]]
void cpp_release_kept(SEXP kept) {
  if (kept != R_NilValue) Rcpp::XPtr<Kept>(kept).release();
}
