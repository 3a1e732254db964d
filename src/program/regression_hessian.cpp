// The Hessian of a regression model, in one run on jets instead of one for every few variables.
//
// If f sees x only through X x, one row at a time, and through terms in single variables, its
// Hessian is X' D X + E for diagonal D and E. One run along unrelated directions gives both, and
// shows whether f has that form: each entry of E is fitted to more directions than it can meet by
// chance. A regression that is one summed group has a quicker way, in sum_shortcut.h.
#include <algorithm>
#include <random>
#include <utility>

#include "program/cross_product.h"
#include "program/dense.h"
#include "program/evaluator.h"
#include "program/tolerances.h"

namespace optimlab {

namespace {

using Directions = Eigen::Matrix<double, Eigen::Dynamic, Jet::kLanes>;
using Design = Eigen::Map<const Matrix>;

// The one product of a constant matrix and the whole of x, if the program is of that kind.
const Instruction* design_product(const Program& program) {
  if (program.blocks.size() != 1) return nullptr;
  const Instruction* found = nullptr;
  for (const Instruction& in : program.blocks.front().code) {
    if (in.op != Op::MatrixProduct) continue;
    const ProductShape& shape = program.products[in.c.at];
    const bool fits = shape.constant_a != nullptr && !shape.transposed_a && shape.columns == 1 &&
                      in.b.active && in.b.at == 0 && shape.inner == program.inputs;
    if (shape.group >= 0) return nullptr;
    if (!fits) continue;
    if (found != nullptr) return nullptr;
    found = &in;
  }
  return found;
}

// Scaled so that every variable moves X x about as much.
Directions unrelated_directions(const Design& design) {
  std::minstd_rand draws;
  Directions directions(design.cols(), Jet::kLanes);
  for (Index i = 0; i < design.cols(); ++i) {
    const double* const column = design.col(i).data();
    // The first rows tell the scale well enough, unless they are all zero.
    const Index sampled = std::min(design.rows(), kShortestTall);
    const double share = static_cast<double>(sampled) / static_cast<double>(design.rows());
    double size = std::sqrt(dot_product(column, column, sampled) / share);
    if (size == 0) size = std::sqrt(dot_product(column, column, design.rows()));
    for (int lane = 0; lane < Jet::kLanes; ++lane) {
      directions(i, lane) =
          (1 + std::fmod(1e-4 * static_cast<double>(draws()), 1.0)) / (size > 0 ? size : 1);
    }
  }
  return directions;
}

// The factor that takes one jet's tangent to another's, by least squares.
double tangent_ratio(const Jet& from, const Jet& to) {
  const Eigen::Map<const Eigen::Matrix<double, Jet::kLanes, 1>> a(from.tangent.data());
  const Eigen::Map<const Eigen::Matrix<double, Jet::kLanes, 1>> b(to.tangent.data());
  return from.is_constant() ? 0 : a.dot(b) / a.squaredNorm();
}

}  // namespace

bool Evaluator::regression_hessian(const Vector& x, const Vector& weights, Matrix& result) {
  const Index n = x.size();
  const Instruction* product = n > Index{2} * Jet::kLanes ? design_product(program_) : nullptr;
  if (product == nullptr) return false;
  const ProductShape& shape = program_.products[product->c.at];
  const Design design(shape.constant_a, shape.rows, n);
  const Directions directions = unrelated_directions(design);

  Jet* values = load_jets(x);
  for (Index i = 0; i < n; ++i) {
    for (int lane = 0; lane < Jet::kLanes; ++lane) values[i].tangent[lane] = directions(i, lane);
  }
  if (!run_loaded_jets(true)) return false;
  Jet* adjoints = jets_->adjoints();
  std::copy_n(weights.data(), weights.size(), adjoints + program_.output.start);
  Vector curvatures(shape.rows);
  const std::vector<Instruction>& code = program_.blocks.front().code;
  for (auto step = code.rbegin(); step != code.rend(); ++step) {
    for (Index i = 0; &*step == product && i < shape.rows; ++i) {
      curvatures[i] = tangent_ratio(values[step->result.at + i], adjoints[step->result.at + i]);
    }
    jets_->reverse(*step);
  }

  result = weighted_cross_product(design, curvatures, limiter_);
  bool holds = result.allFinite();
  for (Index i = 0; i < n; ++i) {
    Jet rest = std::exchange(adjoints[i], Jet());
    double size = 0;
    for (int lane = 0; lane < Jet::kLanes; ++lane) {
      size += result.col(i).cwiseAbs().dot(directions.col(lane)) + std::abs(rest.tangent[lane]);
      rest.tangent[lane] -= result.col(i).dot(directions.col(lane));
    }
    const double own = tangent_ratio(values[i], rest);
    for (int lane = 0; lane < Jet::kLanes; ++lane) {
      holds = holds && std::abs(rest.tangent[lane] - own * directions(i, lane)) <=
                           tol::kRegressionFit * size;
    }
    result(i, i) += own;
  }
  return holds;
}

}  // namespace optimlab
