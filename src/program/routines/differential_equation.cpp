#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "program/routines/midpoint_rule.h"
#include "program/routines/routines.h"

namespace optimlab::routines {

namespace {

// For one interval. deSolve gives up at the same number, of far shorter steps.
constexpr int kMostAttempts = 5000;
constexpr int kAttemptsPerStiffnessTest = 8;
// An explicit step that is this long, in units of the fastest decay, is near its limit of
// stability.
constexpr double kStiffStep = 3;
// Beyond this many equations, dense implicit steps are no gain.
constexpr Index kMostStiffEquations = 500;
// A state that starts nearer to 0 than this is no guide to its size.
constexpr double kFinestScaling = 1e-24;
// Steps grow until they need about this many columns.
constexpr int kUsualColumns = 5;

struct Equation {
  Index size() const { return rates.output.length; }
  Index first_captured() const { return size() + intervals; }
  Index arguments() const { return rates.inputs - 1 + intervals; }

  Program rates;
  Index intervals;
  Accuracy accuracy;
  double longest_step;
};

struct TimeStep {
  Index interval;
  double length;  // as a share of the interval
  int columns;
  bool is_stiff;
};

// The derivatives of the rates by the state.
class Linearization {
 public:
  template <class T>
  Linearization(const Equation& equation, const T* arguments, Limiter& limiter)
      : n_(equation.size()),
        rates_(equation.rates, n_ + 1,
               values_of<Jet>(arguments, equation.arguments()).data() + equation.first_captured(),
               limiter) {}

  // What is not finite counts as 0, which costs the rule stability at most.
  template <class T>
  Matrix jacobian(const T* z, double duration) {
    Matrix result = Matrix::Zero(n_, n_);
    for (Index first = 0; first < n_; first += Jet::kLanes) {
      const Index lanes = std::min<Index>(Jet::kLanes, n_ - first);
      Jet* at = load(z, duration);
      for (Index k = 0; k < lanes; ++k) at[first + k].tangent[k] = 1;
      const Jet* rates = rates_.run();
      for (Index i = 0; rates != nullptr && i < n_; ++i) {
        for (Index k = 0; k < lanes; ++k)
          result(i, first + k) = std::isfinite(rates[i].tangent[k]) ? rates[i].tangent[k] : 0;
      }
    }
    return result;
  }

  // About the largest size of an eigenvalue of the Jacobian, by the power method.
  template <class T>
  double fastest_rate(const T* z, double duration) {
    constexpr int kRounds = 6;
    Vector direction = Vector::NullaryExpr(n_, [](Index i) { return oblique_share(i); });
    std::array<double, 2> growth{};
    for (int round = 0; round < kRounds; ++round) {
      Jet* at = load(z, duration);
      for (Index i = 0; i < n_; ++i)
        at[i].tangent[0] = direction[i] * (i % 2 == 0 || round > 0 ? 1 : -1);
      const Jet* rates = rates_.run();
      if (rates == nullptr) return 0;
      for (Index i = 0; i < n_; ++i) direction[i] = rates[i].tangent[0];
      direction /= growth[round % 2] = direction.norm();
    }
    return std::sqrt(growth[0] * growth[1]);
  }

 private:
  template <class T>
  Jet* load(const T* z, double duration) {
    Jet* at = rates_.arguments();
    for (Index i = 0; i < n_; ++i) at[i] = primal(z[i]);
    at[n_] = duration;
    return at;
  }

  Index n_;
  Callee<Jet> rates_;
};

// Chooses the steps by their estimated errors. On jets the errors of the tangents count too, since
// a solution can be at rest where its sensitivities are not.
template <class T>
class Integrator {
 public:
  Integrator(const Equation& equation, const T* arguments, Limiter& limiter)
      : equation_(equation),
        n_(equation.size()),
        arguments_(arguments),
        limiter_(limiter),
        rates_(equation.rates, n_ + 1, arguments + equation.first_captured(), limiter),
        rule_(rates_, n_, limiter),
        z_(arguments, arguments + n_),
        next_(n_),
        changes_(MidpointRule<T>::kMostColumns * n_),
        absolute_(equation.accuracy.absolute) {
    // Tolerances are seldom set for small units, which the start shows. The first state is time.
    double least = kInfinity;
    for (Index i = 1; i < n_; ++i)
      least = std::min(least, primal(z_[i]) == 0 ? least : std::abs(primal(z_[i])));
    for (Index i = 1; i < n_; ++i) {
      const double size = std::max(std::abs(primal(z_[i])), least);
      absolute_[i] = std::clamp(equation.accuracy.relative * size, kFinestScaling * absolute_[i],
                                absolute_[i]);
    }
  }

  bool solve(T* result) {
    for (Index interval = 0; interval < equation_.intervals; ++interval) {
      rates_.arguments()[n_] = arguments_[n_ + interval];
      if (!cross(interval)) return false;
      std::copy(z_.begin(), z_.end(), result + interval * n_);
    }
    return true;
  }

  std::vector<TimeStep> steps;

 private:
  bool cross(Index interval) {
    const double duration = primal(arguments_[n_ + interval]);
    const double span = std::abs(duration);
    double left = 1;
    for (int attempt = 0; attempt < kMostAttempts && std::isfinite(span); ++attempt) {
      const double wanted = std::min(stride_, equation_.longest_step) / span;
      // Equal steps leave no sliver at the end.
      const double length = left / std::max(std::ceil(left / wanted - 0.1), 1.0);
      if (!(length > 0)) break;
      const bool tests = ++attempts_ % kAttemptsPerStiffnessTest == 0 && n_ <= kMostStiffEquations;
      if (!is_stiff_ && tests)
        is_stiff_ = length * linearization().fastest_rate(z_.data(), duration) > kStiffStep;
      const Matrix jacobian = is_stiff_ ? linearization().jacobian(z_.data(), duration) : Matrix();
      rule_.begin(z_.data(), length, jacobian);
      const auto [columns, factor] = extrapolate();
      // A step that the end of the interval cut short says nothing against a longer one.
      if (span > 0) stride_ = std::max(factor * length * span, factor > 1 ? stride_ : 0);
      if (columns == 0) continue;
      steps.push_back({interval, length, columns, is_stiff_});
      z_.swap(next_);
      if (length == left) return true;
      left -= length;
    }
    return false;
  }

  // The number of columns that give next_ accurately, or else 0, and the factor for the next step.
  std::pair<int, double> extrapolate() {
    constexpr double kSharpCut = 0.25;
    double last_error = kInfinity;
    for (int end = 1; end <= MidpointRule<T>::kMostColumns; ++end) {
      if (!rule_.change(end - 1, &changes_[(end - 1) * n_])) return {0, kSharpCut};
      if (end == 1) continue;
      const double error = combine(end);
      if (error <= 1) {
        const double factor = std::min(0.9 * std::pow(error, -1.0 / (2 * end - 1)), 4.0);
        return {end, end < kUsualColumns       ? std::max(factor, kUsualColumns + 0.5 - end)
                     : end > kUsualColumns + 1 ? 0.7
                                               : factor};
      }
      // At a jump in the rates, or with far too long a step, more columns gain nothing.
      if (!(error < last_error / 3)) return {0, kSharpCut};
      last_error = error;
    }
    return {0, 0.5};
  }

  // Sets next_, and returns its error as a share of what is allowed.
  double combine(int end) {
    std::array<double, MidpointRule<T>::kMostColumns> best{};
    std::array<double, MidpointRule<T>::kMostColumns> gain{};
    for (int k = 0; k < end; ++k) {
      best[k] = rule_.weight(k, 0, end);
      gain[k] = best[k] - (k == 0 ? 0 : rule_.weight(k, 1, end));
    }
    const double relative = equation_.accuracy.relative;
    const double finest = *std::min_element(absolute_.begin(), absolute_.end());
    double worst = 0;
    std::array<double, Jet::kLanes> errors{};
    std::array<double, Jet::kLanes> sizes = tangent_sizes_;
    for (Index i = 0; i < n_; ++i) {
      T change = 0.0;
      T error = 0.0;
      for (int k = 0; k < end; ++k) {
        change += changes_[k * n_ + i] * best[k];
        error += changes_[k * n_ + i] * gain[k];
      }
      next_[i] = z_[i] + change;
      if (!std::isfinite(primal(next_[i]))) return kInfinity;
      const double size = std::max(std::abs(primal(z_[i])), std::abs(primal(next_[i])));
      worst = std::max(worst, std::abs(primal(error)) / (absolute_[i] + relative * size));
      if constexpr (std::is_same_v<T, Jet>) {
        for (int k = 0; k < Jet::kLanes; ++k) {
          errors[k] = std::max(errors[k], std::abs(error.tangent[k]));
          sizes[k] = std::max(sizes[k], std::abs(next_[i].tangent[k]));
        }
      }
    }
    for (int k = 0; k < Jet::kLanes; ++k) {
      if (sizes[k] > 0)
        worst = std::max(worst, errors[k] / (tol::kGatheredError * relative * sizes[k] + finest));
    }
    if (worst <= 1) tangent_sizes_ = sizes;
    return worst;
  }

  Linearization& linearization() {
    if (!linearization_) linearization_.emplace(equation_, arguments_, limiter_);
    return *linearization_;
  }

  const Equation& equation_;
  Index n_;
  const T* arguments_;
  Limiter& limiter_;
  Callee<T> rates_;
  MidpointRule<T> rule_;
  std::optional<Linearization> linearization_;
  std::vector<T> z_;
  std::vector<T> next_;
  std::vector<T> changes_;  // by column
  std::vector<double> absolute_;
  std::array<double, Jet::kLanes> tangent_sizes_{};
  double stride_ = kInfinity;  // in units of time
  Index attempts_ = 0;
  bool is_stiff_ = false;
};

// The discrete adjoint: the derivative of the very steps, from the last to the first.
template <class T>
bool pull_back_steps(const Equation& equation, const std::vector<TimeStep>& steps,
                     const Pullback<T>& pull, Limiter& limiter) {
  const Index n = equation.size();
  Callee<T> rates(equation.rates, n + 1, pull.arguments + equation.first_captured(), limiter);
  MidpointRule<T> rule(rates, n, limiter);
  Linearization linearization(equation, pull.arguments, limiter);
  std::vector<T> starts((steps.size() + 1) * n);
  std::copy_n(pull.arguments, n, starts.begin());
  Matrix jacobian;
  const auto begin = [&](std::size_t k) {
    const T& duration = rates.arguments()[n] = pull.arguments[n + steps[k].interval];
    jacobian =
        steps[k].is_stiff ? linearization.jacobian(&starts[k * n], primal(duration)) : Matrix();
    rule.begin(&starts[k * n], steps[k].length, jacobian);
  };
  std::vector<T> part(n);
  for (std::size_t k = 0; k + 1 < steps.size(); ++k) {
    begin(k);
    T* const next = std::copy_n(&starts[k * n], n, &starts[(k + 1) * n]) - n;
    for (int column = 0; column < steps[k].columns; ++column) {
      if (!rule.change(column, part.data())) return false;
      const double weight = rule.weight(column, 0, steps[k].columns);
      for (Index i = 0; i < n; ++i) next[i] += part[i] * weight;
    }
  }
  for (std::size_t k = steps.size(); k-- > 0;) {
    const Index interval = steps[k].interval;
    if (k + 1 == steps.size() || steps[k + 1].interval != interval) {
      for (Index i = 0; i < n; ++i) pull.slopes[i] += pull.weights[interval * n + i];
    }
    begin(k);
    const std::vector<T> after(pull.slopes, pull.slopes + n);
    for (int column = 0; column < steps[k].columns; ++column) {
      const double weight = rule.weight(column, 0, steps[k].columns);
      for (Index i = 0; i < n; ++i) part[i] = after[i] * weight;
      if (!rule.pull_back(column, part, pull.slopes)) return false;
    }
    pull.slopes[n + interval] += rates.take_slope(n);
  }
  rates.take_captured_slopes(pull.slopes + equation.first_captured());
  return true;
}

struct Solution : Equation {
  template <class T>
  bool forward(const T* given, T* result, Limiter& limiter) const {
    return Integrator<T>(*this, given, limiter).solve(result);
  }

  // The steps are chosen for a move of all the arguments at once.
  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    std::vector<Jet> moving = values_of<Jet>(step.arguments, arguments());
    for (Index i = 0; i < arguments(); ++i) {
      const bool is_time = i == 0 || (i >= size() && i < first_captured());
      const double value = moving[i].value;
      moving[i].tangent[i < size() ? 0 : 1] =
          is_time ? 0 : oblique_share(i) * (value == 0 ? 1 : value);
    }
    Integrator<Jet> planner(*this, moving.data(), limiter);
    std::vector<Jet> result(intervals * size());
    return planner.solve(result.data()) && pull_back_steps(*this, planner.steps, step, limiter);
  }
};

}  // namespace

std::shared_ptr<Routine> differential_equation(Program rates, Index intervals, Accuracy accuracy,
                                               double longest_step) {
  const double asked = accuracy.relative;
  accuracy.relative = std::clamp(asked, tol::kFinestShare, tol::kSmoothSolution);
  for (double& absolute : accuracy.absolute) {
    absolute *= std::min(tol::kSmoothSolution / std::max(asked, absolute), 1.0);
    absolute = std::max(absolute, tol::kLeastOrdinary);
  }
  return routine_of(Solution{{std::move(rates), intervals, std::move(accuracy), longest_step}});
}

}  // namespace optimlab::routines
