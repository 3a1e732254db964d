#include "local/nelder_mead.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/tolerances.h"
#include "local/tolerances.h"
#include "verify/curvature.h"

namespace optimlab {

namespace {
constexpr int kMostRestarts = 8;
constexpr Index kTransformationsPerVariable = 400;
}  // namespace

Point NelderMead::vertex_at(Vector x) {
  objective_.box().project(x);
  const double f = all_finite(x) ? objective_.value(x) : kNaN;
  return {std::move(x), std::isfinite(f) ? f : kInfinity};
}

void NelderMead::spread_around(const Point& centre) {
  vertices_ = {centre};
  const Box& box = objective_.box();
  const double share = restarts_ % 2 == 0 ? 0.25 : -0.1;
  const Vector sizes = objective_.magnitudes(centre.x);
  if (Steps* const working = open_working()) {
    working->note("offset_shares", share);
    working->note_columns("sizes", sizes);
  }
  for (Index i = 0; i < centre.x.size(); ++i) {
    const double reach = share * sizes[i];
    const bool upward = box.upper(i) - centre.x[i] >= centre.x[i] - box.lower(i);
    const bool fits = centre.x[i] + reach >= box.lower(i) && centre.x[i] + reach <= box.upper(i);
    Vector x = centre.x;
    x[i] += fits ? reach : std::copysign(reach, upward ? 1 : -1);
    vertices_.push_back(vertex_at(x));
  }
  value_at_restart_ = centre.f;
  transformations_ = 0;
  sort_after("spread");
}

// A row of the table: f, and then x.
void NelderMead::note_point(const char* table, const Point& point) const {
  Steps* const working = open_working();
  if (working == nullptr) return;
  Vector row(point.x.size() + 1);
  row << objective_.sign() * point.f, point.x;
  working->note_columns(table, row);
}

void NelderMead::sort_after(const char* move) {
  std::stable_sort(vertices_.begin(), vertices_.end(),
                   [](const Point& a, const Point& b) { return a.f < b.f; });
  Steps* const working = open_working();
  if (working == nullptr) return;
  working->note(move, ++noted_moves_);
  for (const Point& vertex : vertices_) note_point("simplices", vertex);
}

bool NelderMead::collapsed() const {
  const Point& best = vertices_.front();
  return transformations_ > kTransformationsPerVariable * best.x.size() ||
         std::all_of(vertices_.begin(), vertices_.end(),
                     [&](const Point& vertex) {
                       return step_share(objective_, best.x, vertex.x - best.x) <
                              tol::kCollapsedSimplex;
                     }) ||
         vertices_.back().f - best.f <= tol::kLastDigits * std::abs(best.f);
}

const char* NelderMead::transform() {
  const double n = std::max(2.0, static_cast<double>(vertices_.size() - 1));
  Point& worst = vertices_.back();
  Vector centre = Vector::Zero(worst.x.size());
  for (std::size_t k = 0; k + 1 < vertices_.size(); ++k) centre += vertices_[k].x;
  centre /= static_cast<double>(vertices_.size() - 1);
  objective_.limiter().tick(centre.size() * centre.size());
  Steps* const working = open_working();
  if (working != nullptr) working->note_columns("centroids", centre);
  const auto along = [&](double share) {
    Point trial = vertex_at(centre + share * (centre - worst.x));
    if (working != nullptr) working->note("shares", share);
    note_point("tried", trial);
    return trial;
  };

  Point reflected = along(1);
  if (reflected.f < vertices_.front().f) {
    Point expanded = along(1 + 2 / n);
    const bool expands = expanded.f < reflected.f;
    worst = std::move(expands ? expanded : reflected);
    return expands ? "expansion" : "reflection";
  }
  if (reflected.f < vertices_[vertices_.size() - 2].f) {
    worst = std::move(reflected);
    return "reflection";
  }
  Point contracted = along((reflected.f < worst.f ? 1 : -1) * (0.75 - 0.5 / n));
  if (contracted.f < std::min(reflected.f, worst.f)) {
    worst = std::move(contracted);
    return "contraction";
  }
  for (std::size_t k = 1; k < vertices_.size(); ++k) {
    vertices_[k] = vertex_at(vertices_[k].x + (vertices_.front().x - vertices_[k].x) / n);
  }
  return "shrink";
}

bool NelderMead::advance(const Point& current, Point& next) {
  if (vertices_.empty()) spread_around(current);
  while (true) {
    if (vertices_.front().f < current.f) {
      next = vertices_.front();
      return true;
    }
    if (!collapsed()) {
      sort_after(transform());
      ++transformations_;
      continue;
    }
    const bool helped = value_at_restart_ - current.f > tol::kRestartGain * std::abs(current.f);
    if (++restarts_ > kMostRestarts || (!helped && restarts_ > 1)) return false;
    spread_around(current);
  }
}

}  // namespace optimlab
