#include "bridge/user_function.h"

#include "laplace/marginal.h"
#include "program/program_residuals.h"

namespace optimlab {

namespace {

// Writing a straight run takes about as long as it saves on this many values.
constexpr Index kValuesBeforeStraightRun = 40;

SEXP x_names(SEXP problem) { return Rf_getAttrib(list_element(problem, "x"), R_NamesSymbol); }

}  // namespace

UserFunction::UserFunction(SEXP problem, const Box& box, RStream& stream, Limiter& limiter)
    : compiled_(compiled_in(problem)),
      limiter_(limiter),
      stream_(stream),
      f_("f", list_element(problem, "frame"), x_names(problem), stream) {
  SEXP frame = list_element(problem, "frame");
  if (list_flag(problem, "has_gradient"))
    gradient_.emplace("gradient", frame, x_names(problem), stream);
  if (list_flag(problem, "has_hessian"))
    hessian_.emplace("hessian", frame, x_names(problem), stream);
  if (compiled_ != nullptr) program_.emplace(compiled_->program, box, limiter);
  if (list_element(problem, "native") != R_NilValue)
    native_.emplace(list_element(problem, "native"));
  if (SEXP model = list_element(problem, "marginal"); model != R_NilValue) {
    const Rcpp::XPtr<laplace::Marginal> marginal(list_element(model, "pointer"));
    marginal->report_to(limiter);
    marginal_ = marginal.checked_get();
  }
}

const char* UserFunction::engine() const {
  if (native_) return "native";
  return program_ || marginal_ != nullptr ? "compiled" : "callback";
}

Index UserFunction::cost() const {
  // The user's own code can take any time at all, so the clock is read after every call.
  return program_ && !gradient_ && !hessian_ ? compiled_->program.work : Limiter::kWorkPerCheck;
}

double UserFunction::value(const Vector& x) {
  return straight_ ? straight_->value(x.data()) : general_value(x);
}

bool UserFunction::gradient(const Vector& x, Vector& result) {
  return (straight_ && !gradient_ && straight_->gradient(x.data(), result.data())) ||
         general_gradient(x, result);
}

Index UserFunction::descend(const Vector& x, double rate, Index most, double* rows) {
  if (!straight_ || gradient_) return 0;
  if (!descent_) descent_ = StraightRun::of(compiled_->program, true);
  return descent_->descend(x.data(), rate, most, rows);
}

double UserFunction::general_value(const Vector& x) {
  if (marginal_ != nullptr) return marginal_->value(x);
  if (program_ && ++values_asked_ == kValuesBeforeStraightRun) {
    straight_ = StraightRun::of(compiled_->program, false);
    if (straight_) return straight_->value(x.data());
  }
  if (program_ && program_->evaluator().evaluate(x)) return *program_->evaluator().output();
  if (native_) {
    stream_.hand_to_r();
    return native_->value(x);
  }
  double result = kNaN;
  f_.evaluate(x, &result, 1);
  return result;
}

bool UserFunction::general_gradient(const Vector& x, Vector& result) {
  if (!gradient_ && marginal_ != nullptr) return marginal_->gradient(x, result);
  if (!gradient_ && program_ && program_->evaluator().plain_gradient(x, result)) return true;
  if (!gradient_ && native_ && native_->has_gradient()) {
    stream_.hand_to_r();
    native_->value(x, result.data());
    return true;
  }
  if (!gradient_) {
    // Where f has overflowed, a sweep can still give finite numbers, which mean nothing.
    return program_ && program_->evaluator().evaluate(x) &&
           std::isfinite(*program_->evaluator().output()) && program_->gradient(x, result);
  }
  gradient_->evaluate(x, result.data(), result.size());
  drop_stale_program();
  return true;
}

// Newton's method ends with a Hessian, and the test of its claim begins with the same one.
bool UserFunction::program_hessian(const Vector& x, Matrix& result) {
  if (hessian_point_.size() == 0 || hessian_point_ != x) {
    hessian_point_.resize(0);
    if (!program_->hessian(x, Vector::Ones(1), last_hessian_)) return false;
    hessian_point_ = x;
  }
  result = last_hessian_;
  return true;
}

bool UserFunction::hessian(const Vector& x, Matrix& result) {
  if (!hessian_) return program_ && program_hessian(x, result);
  hessian_->evaluate(x, result.data(), result.size());
  drop_stale_program();
  return true;
}

Index UserFunction::squares(double sign) {
  if (!program_ || compiled_->program.calls_r) return 0;
  if (!squares_) squares_ = find_squares(compiled_->program);
  return !squares_->weights.empty() && sign * squares_->weights.front() > 0
             ? static_cast<Index>(squares_->weights.size())
             : 0;
}

Residuals* UserFunction::residuals() {
  if (!residuals_ && squares_) residuals_ = residuals_of(compiled_->program, &*squares_, limiter_);
  return residuals_.get();
}

void UserFunction::drop_stale_program() {
  if (!program_ || !compiled_->captures.changed()) return;
  program_.reset();
  straight_.reset();
  descent_.reset();
}

}  // namespace optimlab
