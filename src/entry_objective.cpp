#include <string>

#include "bridge/convert.h"
#include "bridge/native.h"
#include "bridge/session.h"
#include "program/graph.h"
#include "program/rules.h"
#include "program/taylor.h"

namespace {

using optimlab::Index;
using optimlab::Matrix;
using optimlab::Vector;

// A program with its memory, kept between the calls of an objective() object.
struct Kept {
  explicit Kept(SEXP program) : owner(program), evaluator(owner->program, watch) {}

  Rcpp::XPtr<optimlab::Compiled> owner;
  optimlab::Watch watch = optimlab::interruptible_watch();
  optimlab::Evaluator evaluator;
  Vector x;
  Vector gradient;
};

template <class Rule>
void differentiate(double a, double b, double* row, Index stride) {
  const double r = Rule::value(a, b);
  row[0] = Rule::da(a, b, r);
  row[stride] = Rule::db(a, b, r);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_keep_program(SEXP program) { return Rcpp::XPtr<Kept>(new Kept(program)); }

// False after saveRDS(), and once a captured value has changed.
// [[Rcpp::export(rng = false)]]
bool cpp_kept_is_current(SEXP kept) {
  const auto* pointer = static_cast<Kept*>(R_ExternalPtrAddr(kept));
  return pointer != nullptr && !pointer->owner->captures.changed();
}

// The value, gradient or Hessian, for `order` 0, 1 or 2. NULL where the program declines.
// [[Rcpp::export(rng = false)]]
SEXP cpp_kept_evaluate(SEXP kept, SEXP x, int order) {
  Kept& self = *Rcpp::XPtr<Kept>(kept);
  self.x = Eigen::Map<const Vector>(REAL(x), Rf_xlength(x));
  self.gradient.resize(self.x.size());
  Matrix hessian;
  if (!self.evaluator.evaluate(self.x)) return R_NilValue;
  const double value = *self.evaluator.output();
  if (order == 0) return Rf_ScalarReal(value);
  if (order == 1 ? !self.evaluator.gradient(self.x, self.gradient)
                 : !self.evaluator.hessian(self.x, Vector::Ones(1), hessian)) {
    return R_NilValue;
  }
  // The rules give numbers even where f has no value, as 1 / x does for log(x).
  if (std::isnan(value)) {
    self.gradient.setConstant(value);
    hessian.setConstant(value);
  }
  return order == 1 ? SEXP{optimlab::to_r(self.gradient)} : SEXP{optimlab::to_r(hessian)};
}

// The Jacobian, or its product with `direction` if that is not NULL. NULL where the program
// declines.
// [[Rcpp::export(rng = false)]]
SEXP cpp_exact_jacobian(SEXP prepared, SEXP direction) {
  optimlab::Watch watch = optimlab::interruptible_watch();
  optimlab::Evaluator evaluator(optimlab::compiled_in(prepared)->program, watch);
  const Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  if (direction != R_NilValue) {
    Vector slope;
    return evaluator.along(x, optimlab::to_vector(direction), slope) ? SEXP{optimlab::to_r(slope)}
                                                                     : R_NilValue;
  }
  Matrix jacobian;
  return evaluator.jacobian(x, jacobian) ? SEXP{optimlab::to_r(jacobian)} : R_NilValue;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_differenced_jacobian(SEXP prepared) {
  optimlab::Watch watch = optimlab::interruptible_watch();
  optimlab::RStream stream;
  optimlab::UserMap function(prepared, stream, watch);
  const optimlab::Box box;
  const Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  return optimlab::to_r(
      optimlab::Mapping(&function, box, x, watch)
          .jacobian(x, optimlab::to_vector(optimlab::list_element(prepared, "value"))));
}

// The gradient or the Hessian that a solver would use at the start.
// [[Rcpp::export(rng = false)]]
SEXP cpp_solver_derivative(SEXP problem, int order) {
  optimlab::Session session(problem);
  Vector gradient(session.start().x.size());
  // This also settles the steps of the differences.
  session.objective().gradient(session.start(), gradient);
  if (order == 1) return optimlab::to_r(gradient);
  Matrix hessian;
  session.objective().hessian(session.start(), hessian);
  return optimlab::to_r(hessian);
}

// The values with `coordinates` moved to each row of `points`, with NA where the program declines.
// [[Rcpp::export(rng = false)]]
SEXP cpp_values_at(SEXP kept, SEXP centre, SEXP coordinates, SEXP points) {
  optimlab::Evaluator& evaluator = Rcpp::XPtr<Kept>(kept)->evaluator;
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
  optimlab::Watch watch = optimlab::interruptible_watch();
  const auto terms = optimlab::taylor_coefficients(
      optimlab::compiled_in(problem)->program, optimlab::list_number(problem, "x"), order, watch);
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
                            Rcpp::Named("loops") = code.loops);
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
SEXP cpp_primitive_slopes(const std::string& name, const Rcpp::NumericVector& a,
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
