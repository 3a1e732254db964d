#include "laplace/vanishing.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "laplace/tolerances.h"

namespace optimlab::laplace {

namespace {

class Plateau {
 public:
  Plateau(Marginal& marginal, const Vector& x)
      : marginal_(marginal),
        model_(marginal.model()),
        x_(x),
        here_(marginal.value(x)),
        level_(tol::kLevel + tol::kLevelRounding * std::abs(here_)) {}

  // The direction in which parameter j makes a variance shrink at no cost, judged by one move, or
  // 0.
  double vanishing_side(Index j, double move) {
    if (!(std::abs(rise(j, move)) <= level_)) return 0;
    const Vector there = marginal_.conditional_variances(moved(j, move));
    const Vector shares = there.cwiseQuotient(marginal_.conditional_variances(x_));
    if (shares.minCoeff() <= 1 / tol::kVarianceFactor) return std::copysign(1.0, move);
    return shares.maxCoeff() >= tol::kVarianceFactor ? -std::copysign(1.0, move) : 0;
  }

  // Finds the edge of the plateau by growing moves and then by bisection. If f rises there, it
  // returns the longest move that stayed level. If f falls, `found` gets that point.
  std::optional<double> rising_edge(Index j, double move, Vanishing& found) {
    double inside = 0;
    std::optional<double> outside;
    for (int k = 0; k < tol::kMostProbes; ++k) {
      const double change = rise(j, move);
      if (change < -level_) {
        found.x = moved(j, move);
        found.is_better = true;
        break;
      }
      if (change <= level_) {
        inside = move;
      } else if (change <= tol::kSlightRise * level_ || k == 0) {
        return inside;
      } else {
        outside = move;
      }
      move = outside ? (inside + *outside) / 2 : 4 * move;
    }
    return std::nullopt;
  }

 private:
  Vector moved(Index j, double move) const {
    Vector point = x_;
    point[j] = std::clamp(x_[j] + move, model_.lower[j], model_.upper[j]);
    return point;
  }

  double rise(Index j, double move) {
    return model_.sign * (marginal_.value(moved(j, move)) - here_);
  }

  Marginal& marginal_;
  const Model& model_;
  const Vector& x_;
  double here_;
  double level_;
};

}  // namespace

Vanishing find_vanishing(Marginal& marginal, const Vector& x, bool has_stalled) {
  const Model& model = marginal.model();
  Plateau plateau(marginal, x);
  Vanishing found{Vector::Zero(x.size()), x, false};
  for (Index j = 0; j < x.size() && !found.is_better; ++j) {
    if (model.lower[j] == model.upper[j]) continue;
    const double first_move = tol::kMargins[0] * model.sizes[j];
    if (x[j] == model.lower[j] || x[j] == model.upper[j]) {
      plateau.rising_edge(j, x[j] == model.lower[j] ? first_move : -first_move, found);
      continue;
    }
    double side = 0;
    if (has_stalled || std::abs(x[j]) > tol::kFarLogarithm)
      side = plateau.vanishing_side(j, -std::copysign(tol::kLogarithmStep, x[j]));
    if (side == 0 && (has_stalled || std::abs(x[j]) < tol::kTinyShare * model.sizes[j]))
      side = plateau.vanishing_side(j, (tol::kShrinking - 1) * x[j]);
    if (side == 0) continue;
    if (const std::optional<double> width = plateau.rising_edge(j, -side * first_move, found)) {
      found.sides[j] = side;
      found.x[j] += tol::kHeldShare * *width;
    }
  }
  return found;
}

}  // namespace optimlab::laplace
