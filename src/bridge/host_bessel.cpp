#include <array>
#include <cmath>

#include "bridge/host_routines.h"
#include "bridge/r_api.h"
#include "program/jet.h"

namespace optimlab::routines {

namespace {

// Beyond these, or where I and J are this near to underflow, R warns or gives up.
constexpr double kLargestBesselPoint = 1e4;
constexpr double kLargestBesselOrder = 500;
constexpr double kLeastLogOfBessel = -600;

// There is no formula for the derivative by the order, but in it the functions are entire. So
// central differences of the eighth order with this step are right to about 11 digits.
constexpr double kOrderStep = 0.04;
constexpr std::array<double, 4> kOrderWeights = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};

struct Bessel : BesselCall {
  double value(double x, double order) const {
    const double scaling = scaled ? 2 : 1;
    if (kind == 'I') return R::bessel_i(x, order, scaling);
    if (kind == 'K') return R::bessel_k(x, order, scaling);
    return kind == 'J' ? R::bessel_j(x, order) : R::bessel_y(x, order);
  }

  // So many times by x, and so many by the order.
  double derivative(double x, double order, int by_x, int by_order) const {
    if (by_x > 0) {
      const auto at = [&](double shift) {
        return derivative(x, order + shift, by_x - 1, by_order);
      };
      const double sign = kind == 'K' ? -1 : 1;
      const double slope = sign * (at(-1) + (kind == 'I' || kind == 'K' ? at(1) : -at(1))) / 2;
      return scaled ? slope - sign * at(0) : slope;
    }
    if (by_order == 0) return value(x, order);
    if (!order_varies || (x == 0 && order > 0 && value(x, order) == 0)) return 0;
    const double step =
        kOrderStep / (1 + std::abs(std::log(std::min(x / (1 + std::abs(order)), 1.0))));
    double sum = 0;
    double shift = 0;
    for (const double weight : kOrderWeights) {
      shift += step;
      sum += weight * (derivative(x, order + shift, 0, by_order - 1) -
                       derivative(x, order - shift, 0, by_order - 1));
    }
    return sum / step;
  }

  Jet derivative(const Jet& x, const Jet& order, int by_x, int by_order) const {
    const auto further = [&](int more_x, int more_order) {
      return derivative(x.value, order.value, by_x + more_x, by_order + more_order);
    };
    Jet result = further(0, 0);
    if (!x.is_constant()) result.add_tangent(further(1, 0), x);
    if (!order.is_constant()) result.add_tangent(further(0, 1), order);
    return result;
  }

  static bool is_plain(double x, double order) {
    const double size = std::abs(order) + 3;
    return x >= 0 && x <= kLargestBesselPoint && size <= kLargestBesselOrder &&
           (x == 0 || size * std::log(x / 2) - log_gamma(size + 1) > kLeastLogOfBessel);
  }

  Index length() const { return std::max(points, orders); }

  template <class T>
  bool forward(const T* arguments, T* result, Limiter& limiter) const {
    for (Index i = 0; i < length(); ++i) {
      limiter.tick(kWork);
      const T& x = arguments[i % points];
      const T& order = arguments[points + i % orders];
      if (!is_plain(primal(x), primal(order))) return false;
      result[i] = derivative(x, order, 0, 0);
    }
    return true;
  }

  template <class T>
  bool reverse(const Pullback<T>& step, Limiter& limiter) const {
    for (Index i = 0; i < length(); ++i) {
      limiter.tick(kWork);
      if (is_zero(step.weights[i])) continue;
      const Index x = i % points;
      const Index order = points + i % orders;
      step.slopes[x] +=
          step.weights[i] * derivative(step.arguments[x], step.arguments[order], 1, 0);
      if (order_varies)
        step.slopes[order] +=
            step.weights[i] * derivative(step.arguments[x], step.arguments[order], 0, 1);
    }
    return true;
  }

  static constexpr Index kWork = 1000;
};

}  // namespace

std::shared_ptr<Routine> bessel(BesselCall call) { return routine_of(Bessel{call}); }

}  // namespace optimlab::routines
