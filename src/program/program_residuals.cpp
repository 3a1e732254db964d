#include "program/program_residuals.h"

#include <numeric>

#include "program/evaluator.h"

namespace optimlab {

namespace {

class ProgramResiduals final : public Residuals {
 public:
  ProgramResiduals(const Program& program, const Squares* squares, Limiter& limiter)
      : program_(program), limiter_(limiter), squares_(squares != nullptr ? *squares : outputs_) {
    if (squares == nullptr) {
      outputs_.residuals.resize(program.output.length);
      std::iota(outputs_.residuals.begin(), outputs_.residuals.end(), program.output.start);
      outputs_.weights.assign(program.output.length, 1);
    }
    data = data_of(program);
    // The results of a branch that was not taken would be stale.
    if (program.blocks.size() > 1) return;
    for (const Instruction& in : program.blocks.front().code) note_divisor(in);
    for (const std::vector<Instruction>& group : program.groups) {
      for (const Instruction& member : group) note_divisor(member);
    }
  }

  bool values(const Vector& x, Vector& result) override {
    const double* memory = evaluator().inner_values(x);
    if (memory == nullptr) return false;
    result = roots();
    for (Index i = 0; i < result.size(); ++i) result[i] *= memory[squares_.residuals[i]];
    return all_finite(result);
  }

  bool jacobian(const Vector& x, Matrix& result) override {
    do {
      if (!evaluator().inner_jacobian(x, squares_.residuals, result)) return false;
    } while (!result.allFinite() && evaluator().forgive());
    result.array().colwise() *= roots().array();
    return result.allFinite();
  }

  Vector divisors(const Vector& x) override {
    limiter_.tick(program_.work);
    const double* memory = evaluator().inner_values(x);
    if (memory == nullptr) return {};
    Vector result(std::accumulate(divisor_lengths.begin(), divisor_lengths.end(), Index{0}));
    double* end = result.data();
    for (std::size_t k = 0; k < divisor_starts_.size(); ++k)
      end = std::copy_n(memory + divisor_starts_[k], divisor_lengths[k], end);
    return result;
  }

  bool is_costly() const override { return false; }

 private:
  void note_divisor(const Instruction& in) {
    if (in.op > Op::Map) return;
    const bool is_power = in.mapped == Op::Power || in.mapped == Op::QuickPower;
    const double* exponent = is_power ? constant_at(program_, in.b.at) : nullptr;
    const Operand& divisor = is_power ? in.a : in.b;
    if (!divisor.active || (in.mapped != Op::Divide && (exponent == nullptr || *exponent >= 0)))
      return;
    divisor_starts_.push_back(divisor.at);
    divisor_lengths.push_back(divisor.varies ? in.length : 1);
  }

  // Most fits need neither of these.
  Evaluator& evaluator() {
    return evaluator_ ? *evaluator_ : evaluator_.emplace(program_, limiter_);
  }
  const Vector& roots() {
    const std::vector<double>& weights = squares_.weights;
    if (roots_.size() == 0) {
      roots_ = Eigen::Map<const Vector>(weights.data(), static_cast<Index>(weights.size()))
                   .cwiseAbs()
                   .cwiseSqrt();
    }
    return roots_;
  }

  const Program& program_;
  Limiter& limiter_;
  Squares outputs_;
  const Squares& squares_;
  std::optional<Evaluator> evaluator_;
  Vector roots_;
  std::vector<Address> divisor_starts_;
};

}  // namespace

std::unique_ptr<Residuals> residuals_of(const Program& program, const Squares* squares,
                                        Limiter& limiter) {
  return std::make_unique<ProgramResiduals>(program, squares, limiter);
}

std::vector<Eigen::Map<const Vector>> data_of(const Program& program) {
  std::vector<Eigen::Map<const Vector>> columns;
  columns.reserve(program.vectors.size());
  for (const VectorConstant& vector : program.vectors)
    columns.emplace_back(vector.values, vector.span.length);
  return columns;
}

}  // namespace optimlab
