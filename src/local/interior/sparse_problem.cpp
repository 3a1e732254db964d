#include "local/interior/sparse_problem.h"

#include <algorithm>
#include <utility>

#include "core/hash.h"
#include "core/tolerances.h"

namespace optimlab::interior {

namespace {

// More variables than this are taken to be of a kind, so that a start near 0 is no sign of scale.
constexpr Index kMostUnlikeVariables = 20;

}  // namespace

SparseProblem::SparseProblem(Statement statement, Limiter& limiter)
    : statement_(std::move(statement)), limiter_(limiter), widths_(upper() - lower()) {
  for (const Program* program : statement_.programs) rows_ += program->output.length;
  for (const double side : {1.0, -1.0}) {
    for (Index j = 0; j < variables(); ++j) {
      const double at = side > 0 ? lower()[j] : upper()[j];
      if (std::isfinite(at) && !is_fixed(j)) bounds_.push_back({j, side, at});
    }
  }
  widths_ = (widths_.array() > 0).select(widths_, 1.0);
  least_sizes_ = (start().array().abs() > tol::kLeastScale).select(start().cwiseAbs(), 0.0);
  const double least = variables() > kMostUnlikeVariables ? typical_positive(least_sizes_, 1) : 0;
  least_sizes_ = (least_sizes_.array() > 0).select(least_sizes_.cwiseMax(least).cwiseMin(1.0), 1.0);
}

std::optional<Sample> SparseProblem::sample(const Vector& x, const Sample* near) {
  if (!all_finite(x)) return std::nullopt;
  Sample found{x, kNaN, Vector(rows_), {}, near == nullptr ? nullptr : near->unrolling};
  if (!found.unrolling || !found.unrolling->tape.evaluate(x, found.nodes, limiter_)) {
    try {
      found.unrolling =
          std::make_shared<Unrolling>(sparse::record_tape(statement_.programs, x, limiter_));
    } catch (const structure::Obstacle& obstacle) {
      if (obstacle.depends_on_point) return std::nullopt;
      throw;
    }
    sparse::Tape& tape = found.unrolling->tape;
    tape.outputs.front() = tape.outputs.front().times(statement_.sign);
    tape.evaluate(x, found.nodes, limiter_);
  }
  const std::vector<sparse::Term>& outputs = found.unrolling->tape.outputs;
  found.f = outputs.front().value(found.nodes);
  for (Index i = 0; i < rows_; ++i) found.rows[i] = outputs[i + 1].value(found.nodes);
  limiter_.tick(rows_ + variables());
  if (!std::isfinite(found.f) || !all_finite(found.rows)) return std::nullopt;
  return found;
}

Vector SparseProblem::violations(const Vector& rows) const {
  Vector broken = rows.cwiseMax(0.0);
  broken.head(equalities()) = rows.head(equalities()).cwiseAbs();
  return broken;
}

double scattered(Index i, Index draw) {
  const std::uint64_t bits = mixed(static_cast<std::uint64_t>(i + 1) * kGoldenGamma +
                                   static_cast<std::uint64_t>(draw) * 0xD1B54A32D192ED03U);
  return std::ldexp(static_cast<double>(bits >> 11U), -52) - 1;
}

double typical_positive(const Vector& values, double otherwise) {
  std::vector<double> positive;
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] > 0 && values[i] < kInfinity) positive.push_back(values[i]);
  }
  if (positive.empty()) return otherwise;
  const auto middle = positive.begin() + static_cast<Index>(positive.size() / 2);
  std::nth_element(positive.begin(), middle, positive.end());
  return *middle;
}

}  // namespace optimlab::interior
