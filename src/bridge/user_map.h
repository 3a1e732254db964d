#pragma once

#include <optional>

#include "bridge/compile.h"
#include "bridge/r_callback.h"
#include "core/constrained.h"
#include "program/differentiator.h"

namespace optimlab {

// A function of the user's with several values. As in UserFunction, R answers where the program
// does not.
class UserMap final : public VectorFunction {
 public:
  // `prepared` is the list that the R function prepare_map() makes.
  UserMap(SEXP prepared, const Box& box, RStream& stream, Limiter& limiter);

  Index size() const override { return size_; }
  void values(const Vector& x, Vector& result) override;
  bool jacobian(const Vector& x, Matrix& result) override {
    return program_ && program_->jacobian(x, result);
  }
  bool hessian(const Vector& x, const Vector& weights, Matrix& result) override {
    return program_ && program_->hessian(x, weights, result);
  }
  Trust trust() const override { return program_ ? trust_in(compiled_->program) : Trust::Given; }
  Index cost() const override {
    return program_ ? compiled_->program.work : Limiter::kWorkPerCheck;
  }

  void drop_stale_program();

 private:
  Index size_;
  const Compiled* compiled_ = nullptr;
  std::optional<Differentiator> program_;
  RCallback callback_;
};

// The `equality` and `inequality` of a problem, either of which may be absent.
class UserConstraints {
 public:
  UserConstraints(SEXP problem, Objective& objective, const Vector& start, RStream& stream);

  Constrained& problem() { return problem_; }
  void drop_stale_programs();

 private:
  std::unique_ptr<UserMap> equality_;
  std::unique_ptr<UserMap> inequality_;
  Mapping equality_mapping_;
  Mapping inequality_mapping_;
  Constrained problem_;
};

}  // namespace optimlab
