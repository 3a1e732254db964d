#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/limiter.h"
#include "program/instruction.h"

namespace optimlab {

struct Jet;

// One reverse step: `slopes`, which are zero at first, get the gradient of weights . result.
template <class T>
struct Pullback {
  const T* arguments;
  const T* result;
  const T* weights;
  T* slopes;
};

// A pure function that a program calls. Its arguments lie one after another. One that has no
// derivatives of its own is differenced. Only the host's own thread may call a routine.
class Routine {
 public:
  virtual ~Routine() = default;

  // False where there is no plain result of the usual shape.
  virtual bool evaluate(const double* arguments, double* result, Limiter& limiter) = 0;

  // On jets, these give the Jacobian and the Hessian.
  virtual bool has_derivatives() const { return false; }
  virtual bool evaluate(const Jet* /*arguments*/, Jet* /*result*/, Limiter& /*limiter*/) {
    return false;
  }
  virtual bool pull_back(const Pullback<double>& /*step*/, Limiter& /*limiter*/) { return false; }
  virtual bool pull_back(const Pullback<Jet>& /*step*/, Limiter& /*limiter*/) { return false; }
};

// The routine of a rule that has forward<T>() and reverse<T>(), for doubles and jets alike.
template <class Rule>
class RoutineOf final : public Routine {
 public:
  explicit RoutineOf(Rule rule) : rule_(std::move(rule)) {}

  bool has_derivatives() const override { return true; }
  bool evaluate(const double* arguments, double* result, Limiter& limiter) override {
    return rule_.forward(arguments, result, limiter);
  }
  bool evaluate(const Jet* arguments, Jet* result, Limiter& limiter) override {
    return rule_.forward(arguments, result, limiter);
  }
  bool pull_back(const Pullback<double>& step, Limiter& limiter) override {
    return rule_.reverse(step, limiter);
  }
  bool pull_back(const Pullback<Jet>& step, Limiter& limiter) override {
    return rule_.reverse(step, limiter);
  }

 private:
  Rule rule_;
};

template <class Rule>
std::shared_ptr<Routine> routine_of(Rule rule) {
  return std::make_shared<RoutineOf<Rule>>(std::move(rule));
}

struct RoutineArgument {
  Span span;
  bool is_matrix = false;
  bool active = false;
};

// What the user asked of an iterative method.
struct Accuracy {
  double relative = 0;
  std::vector<double> absolute{};  // for each of the quantities that take turns in the result

  bool is_full() const { return absolute.empty(); }
};

struct RoutineCall {
  std::shared_ptr<Routine> routine;
  std::vector<RoutineArgument> arguments;
  bool elementwise = false;  // element i of the result depends on element i of each argument alone
  bool is_whole = false;     // the result is logical or integer, and so has no slope
  bool kinks = false;        // this and the next as in Program
  bool decides = false;
  Index work = 0;       // of the subprogram that it calls
  Accuracy accuracy{};  // of R's own result, which ours may so differ from
};

// These two are for doubles and jets. Where there is no derivative, the reverse step pushes NaN.
template <class T>
bool run_routine(const RoutineCall& call, const T* memory, T* result, Limiter& limiter);
template <class T>
void reverse_routine(const RoutineCall& call, Span result, const T* memory, T* adjoints,
                     Limiter& limiter);

// Moves a result by about what its accuracy allows, in one of several patterns from 1 on.
void disturb(const Accuracy& accuracy, int pattern, double* result, Address length);

// Whether differences of this routine alone are sound, and cheaper than those of a whole program.
bool suits_local_differences(const RoutineCall& call, Address variables);

}  // namespace optimlab
