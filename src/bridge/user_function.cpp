#include "bridge/user_function.h"

namespace optimlab {

namespace {

SEXP x_names(SEXP problem) { return Rf_getAttrib(list_element(problem, "x"), R_NamesSymbol); }

}  // namespace

UserFunction::UserFunction(SEXP problem, RStream& stream, Watch& watch)
    : f_("f", list_element(problem, "frame"), x_names(problem), stream) {
  SEXP frame = list_element(problem, "frame");
  if (list_flag(problem, "has_gradient"))
    gradient_.emplace("gradient", frame, x_names(problem), stream);
  if (list_flag(problem, "has_hessian"))
    hessian_.emplace("hessian", frame, x_names(problem), stream);
  SEXP program = list_element(problem, "program");
  if (program != R_NilValue) {
    compiled_ = Rcpp::XPtr<Compiled>(program).checked_get();
    evaluator_.emplace(compiled_->program, watch);
  }
}

Index UserFunction::cost() const {
  // R code can take any time at all, so the clock is read after every call.
  return evaluator_ && !gradient_ && !hessian_ ? compiled_->program.work : Watch::kWorkPerCheck;
}

double UserFunction::value(const Vector& x) {
  if (evaluator_ && evaluator_->evaluate(x)) return *evaluator_->output();
  double result = kNaN;
  f_.evaluate(x, &result, 1);
  return result;
}

// Where the chain rule gives NaN, as for sqrt(x)^2 at 0, differences may still find a slope.
bool UserFunction::gradient(const Vector& x, Vector& result) {
  if (!gradient_) return evaluator_ && evaluator_->gradient(x, result) && all_finite(result);
  gradient_->evaluate(x, result.data(), result.size());
  drop_stale_program();
  return true;
}

bool UserFunction::hessian(const Vector& x, Matrix& result) {
  if (!hessian_)
    return evaluator_ && evaluator_->hessian(x, Vector::Ones(1), result) && result.allFinite();
  hessian_->evaluate(x, result.data(), result.size());
  drop_stale_program();
  return true;
}

void UserFunction::drop_stale_program() {
  if (evaluator_ && compiled_->captures.changed()) evaluator_.reset();
}

}  // namespace optimlab
