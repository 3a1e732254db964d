#pragma once

#include <optional>

#include "bridge/compile.h"
#include "bridge/native.h"
#include "bridge/r_callback.h"
#include "core/function.h"
#include "program/differentiator.h"
#include "program/straight_run.h"

namespace optimlab {

// The user's `f`, `gradient` and `hessian`. The program, where there is one, answers first, and
// R answers at the points that the program leaves to it.
class UserFunction final : public Function {
 public:
  // `problem` is the list that the R function prepare_problem() makes.
  UserFunction(SEXP problem, const Box& box, RStream& stream, Limiter& limiter);

  double value(const Vector& x) override;
  bool gradient(const Vector& x, Vector& result) override;
  bool hessian(const Vector& x, Matrix& result) override;
  Index descend(const Vector& x, double rate, Index most, double* rows) override;
  bool has_gradient() const override {
    return gradient_ || marginal_ != nullptr || (program_ && program_->is_differentiable()) ||
           (native_ && native_->has_gradient());
  }
  Index squares(double sign) override;
  bool gauss_newton(const Vector& x, Matrix& result) override {
    return program_ && squares_ && program_->gauss_newton(x, *squares_, result);
  }
  Residuals* residuals() override;
  bool has_costly_hessian() const override { return marginal_ != nullptr; }
  Trust trust() const override {
    if (marginal_ != nullptr) return marginal_->trust();
    return program_ && !gradient_ && !hessian_ ? trust_in(compiled_->program) : Trust::Given;
  }
  Index cost() const override;

  const char* engine() const;

  // To be called after R code has run that could have changed a captured variable.
  void drop_stale_program();

 private:
  double general_value(const Vector& x);
  bool general_gradient(const Vector& x, Vector& result);
  bool program_hessian(const Vector& x, Matrix& result);

  const Compiled* compiled_ = nullptr;
  std::optional<Differentiator> program_;
  std::unique_ptr<StraightRun> straight_;
  std::unique_ptr<StraightRun> descent_;
  Index values_asked_ = 0;
  Vector hessian_point_;
  Matrix last_hessian_;
  std::optional<Squares> squares_;
  std::shared_ptr<Residuals> residuals_;
  Limiter& limiter_;
  std::optional<Native> native_;
  Function* marginal_ =
      nullptr;  // where `f` is a likelihood with its random effects integrated out
  RStream& stream_;
  RCallback f_;
  std::optional<RCallback> gradient_;
  std::optional<RCallback> hessian_;
};

}  // namespace optimlab
