#pragma once

#include <cstdint>
#include <optional>

#include "program/differentiator.h"

// Derivatives that are handed to the user, who cannot go on by other means as a solver can. Each is
// the true one, or says that it is not.
namespace optimlab {

enum class Exactness : std::uint8_t {
  Exact,
  Differenced,  // values of the function contradict the branch taken, and have replaced it
  Missing       // there is no derivative, and the numbers are those of the branch taken
};

// Each is empty where the program leaves the point to R.
class CheckedDerivatives {
 public:
  CheckedDerivatives(const Program& program, Limiter& limiter)
      : limiter_(limiter), program_(program, open_, limiter) {}

  Evaluator& evaluator() { return program_.evaluator(); }

  std::optional<Exactness> gradient(const Evaluator::View& x, Eigen::Ref<Vector> result);
  std::optional<Exactness> jacobian(const Vector& x, Matrix& result);
  std::optional<Exactness> along(const Vector& x, const Vector& direction, Matrix& result);
  std::optional<Exactness> hessian(const Vector& x, Matrix& result);

 private:
  using Field = std::function<void(const Vector&, Vector&)>;

  void values(const Vector& x, Vector& result);
  Field value_field();
  bool is_beyond_doubt(bool usable) const;
  Exactness confirm(const Field& field, const Vector& x, Matrix& slopes,
                    const std::optional<Differentiator::Nonsmooth>& nonsmooth);

  Limiter& limiter_;
  Box open_;
  Differentiator program_;
};

}  // namespace optimlab
