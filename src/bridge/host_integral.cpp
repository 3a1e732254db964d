#include <R_ext/Applic.h>

#include <array>
#include <exception>
#include <unordered_map>

#include "bridge/host_routines.h"
#include "program/routines/callee.h"

namespace optimlab::routines {

namespace {

constexpr int kMostSubintervals = 200;

template <class T>
constexpr Index kParts = std::is_same_v<T, Jet> ? Jet::kLanes + 1 : 1;

double& part_of(double& number, Index /*k*/) { return number; }
double& part_of(Jet& number, Index k) { return k == 0 ? number.value : number.tangent[k - 1]; }

// Integrates a vector of doubles or jets, one part at a time, with the QUADPACK code that
// integrate() uses. The parts share most of their nodes.
template <class T>
class Quadrature {
 public:
  using Integrand = std::function<bool(double, T*)>;

  Quadrature(Integrand integrand, Index size, Range range, const Accuracy& accuracy)
      : integrand_(std::move(integrand)), size_(size), range_(range), accuracy_(accuracy) {}

  // A part that does not converge is NaN.
  void integrate(T* result) {
    for (element_ = 0; element_ < size_; ++element_) {
      for (part_ = 0; part_ < kParts<T>; ++part_) {
        // Close to a singular end or far out, the integrand can fail where R would not go.
        double value = attempt(tol::kSmoothIntegral, 0);
        if (std::isnan(value)) value = attempt(std::sqrt(kEpsilon), 0);
        part_of(result[element_], part_) =
            std::isnan(value) ? attempt(accuracy_.relative, accuracy_.absolute[0]) : value;
      }
    }
  }

 private:
  double attempt(double relative, double absolute) {
    std::array<int, kMostSubintervals> places;       // NOLINT: QUADPACK fills them
    std::array<double, 4 * kMostSubintervals> work;  // NOLINT
    int limit = kMostSubintervals;
    int room = 4 * limit;
    int sides = range_ == Range::Whole ? 2 : 1;
    double from = 0;
    double to = 1;
    double value = 0;
    double error = 0;
    int evaluations = 0;
    int fault = 0;
    int used = 0;
    size_at_first_ = kNaN;
    has_failed_ = false;
    if (range_ == Range::Unit) {
      Rdqags(sample, this, &from, &to, &absolute, &relative, &value, &error, &evaluations, &fault,
             &limit, &room, &used, places.data(), work.data());
    } else {
      Rdqagi(sample, this, &from, &sides, &absolute, &relative, &value, &error, &evaluations,
             &fault, &limit, &room, &used, places.data(), work.data());
    }
    if (thrown_) std::rethrow_exception(thrown_);
    // No share of an integral that cancels to 0 can be met.
    const bool cancels =
        std::max(error, std::abs(value)) <= std::max(relative, tol::kFinestShare) * size_at_first_;
    return !has_failed_ && (fault == 0 || cancels) ? value : kNaN;
  }

  // Nothing may be thrown through R's C code, so after a failure this gives zeros.
  static void sample(double* nodes, int count, void* data) {
    auto& self = *static_cast<Quadrature*>(data);
    double size = 0;
    for (double* node = nodes; node != nodes + count; ++node) {
      try {
        *node = self.has_failed_ ? kNaN : self.value_at(*node);
      } catch (...) {
        self.thrown_ = std::current_exception();
        *node = kNaN;
      }
      self.has_failed_ = !std::isfinite(*node);
      if (self.has_failed_) *node = 0;
      size += std::abs(*node) / count;
    }
    if (std::isnan(self.size_at_first_)) self.size_at_first_ = size;
  }

  double value_at(double node) {
    const auto [entry, added] = known_.try_emplace(node, values_.size());
    if (added) {
      values_.resize(values_.size() + size_);
      if (!integrand_(node, &values_[entry->second]))
        std::fill_n(&values_[entry->second], size_, T(kNaN) * kNaN);
    }
    return part_of(values_[entry->second + element_], part_);
  }

  Integrand integrand_;
  Index size_;
  Range range_;
  const Accuracy& accuracy_;
  Index element_ = 0;
  Index part_ = 0;
  double size_at_first_ = kNaN;  // of the integrand, on the first nodes
  bool has_failed_ = false;
  std::unordered_map<double, std::size_t> known_;
  std::vector<T> values_;
  std::exception_ptr thrown_;
};

struct Integral {
  template <class T>
  bool forward(const T* captured, T* result, Limiter& limiter) const {
    Callee<T> callee(f, 1, captured, limiter);
    const auto integrand = [&](double node, T* value) {
      *callee.arguments() = node;
      const T* found = callee.run();
      if (found != nullptr) *value = *found;
      return found != nullptr;
    };
    Quadrature<T>(integrand, 1, range, accuracy).integrate(result);
    return !std::isnan(primal(*result));
  }

  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    Callee<T> callee(f, 1, step.arguments, limiter);
    const auto gradient = [&](double node, T* slopes) {
      *callee.arguments() = node;
      const bool found = callee.pull_back(step.weights);
      callee.take_captured_slopes(slopes);
      return found;
    };
    Quadrature<T>(gradient, f.inputs - 1, range, accuracy).integrate(step.slopes);
    return true;
  }

  Program f;
  Range range;
  Accuracy accuracy;
};

}  // namespace

std::shared_ptr<Routine> integral(Program f, Range range, Accuracy accuracy) {
  return routine_of(Integral{std::move(f), range, std::move(accuracy)});
}

}  // namespace optimlab::routines
