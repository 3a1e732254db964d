#include "heuristic/neighbourhood.h"

#include <algorithm>

namespace optimlab::heuristic {

void rearrange(MoveKind kind, double* x, Index i, Index j) {
  if (kind == MoveKind::Swap) {
    std::swap(x[i], x[j]);
  } else if (kind == MoveKind::TwoOpt) {
    std::reverse(x + std::min(i, j), x + std::max(i, j) + 1);
  } else if (i < j) {
    std::rotate(x + i, x + i + 1, x + j + 1);
  } else {
    std::rotate(x + j, x + i, x + i + 1);
  }
}

// The number of step sizes 1, 4, 16 and so on for a variable. Without bounds they grow with it.
int Neighbourhood::rungs(Index i, double x) const {
  constexpr double kLeastWideRange = 32;
  if (!settings_.many_sizes) return 1;
  const double range =
      std::min(std::isfinite(space_.width(i)) ? space_.width(i) : std::abs(x), 0x1p52);
  return range < kLeastWideRange ? 1 : (std::ilogb(range) + 1) / 2;
}

// Clamping, not refusing, lets a search reach an optimum in a corner of the box.
void Neighbourhood::perturb(double* x) {
  double shortening = kNaN;
  for (Index i = 0; i < space_.size(); ++i) {
    const bool uniform = settings_.kind == MoveKind::Uniform;
    double move = uniform ? random_.noted("draw_move", radius(i) * random_.uniform(-1, 1))
                          : radius(i) * random_.noted("draw_normal", random_.normal());
    if (rungs(i, x[i]) > 1) {
      if (std::isnan(shortening)) shortening = random_.noted("draw_scale", random_.uniform());
      move *= std::pow(0.5 / radius(i), shortening);
    }
    if (space_.kind != Space::Kind::Real)
      move = random_.noted("draw_rounding", std::floor(move + random_.uniform()));
    x[i] = std::clamp(x[i] + move, space_.lower[i], space_.upper[i]);
  }
}

bool Neighbourhood::draw(const Vector& x, double* neighbour) {
  const Index n = x.size();
  space_.tick_point(limiter_);
  if (settings_.kind == MoveKind::User) {
    const Matrix offered = settings_.user(x);
    if (offered.cols() == 0) return false;
    const Index taken = random_.noted("draw_neighbour", random_.below(offered.cols()) + 1);
    std::copy_n(offered.col(taken - 1).data(), n, neighbour);
    return space_.contains(neighbour);
  }
  std::copy_n(x.data(), n, neighbour);
  if (has_radius()) {
    perturb(neighbour);
    return space_.contains(neighbour);
  }
  const Index i = random_.noted("draw_variable", random_.below(n) + 1) - 1;
  if (settings_.kind == MoveKind::Flip) {
    neighbour[i] = 1 - x[i];
  } else if (settings_.kind == MoveKind::Step) {
    const int sizes = rungs(i, x[i]);
    const double size =
        random_.noted("draw_size", step(i, sizes > 1 ? static_cast<int>(random_.below(sizes)) : 0));
    neighbour[i] += random_.noted("draw_up", random_.chance(0.5)) ? size : -size;
    return neighbour[i] != x[i] && space_.contains(neighbour);
  } else {
    if (n < 2) return false;
    rearrange(settings_.kind, neighbour, i,
              random_.noted("draw_other", random_.below_except(n, i) + 1) - 1);
  }
  return true;
}

Index Neighbourhood::moves(const Vector& x) const {
  const Index n = space_.size();
  if (settings_.kind == MoveKind::Flip) return n;
  if (settings_.kind == MoveKind::Step) {
    Index sizes = 0;
    for (Index i = 0; i < n; ++i) sizes += rungs(i, x[i]);
    return 2 * sizes;
  }
  return settings_.kind == MoveKind::Insert ? (n - 1) * (n - 1) : n * (n - 1) / 2;
}

Index Neighbourhood::list_all(const Vector& x, Matrix& neighbours) const {
  const Index n = x.size();
  Index count = 0;
  const auto add = [&] {
    space_.tick_point(limiter_);
    double* neighbour = neighbours.col(count++).data();
    std::copy_n(x.data(), n, neighbour);
    return neighbour;
  };
  for (Index i = 0; i < n; ++i) {
    if (settings_.kind == MoveKind::Flip) {
      add()[i] = 1 - x[i];
    } else if (settings_.kind == MoveKind::Step) {
      for (int rung = 0; rung < rungs(i, x[i]); ++rung) {
        for (const double to : {x[i] - step(i, rung), x[i] + step(i, rung)}) {
          if (to != x[i] && to >= space_.lower[i] && to <= space_.upper[i]) add()[i] = to;
        }
      }
    } else {
      for (Index j = i + 1; j < n; ++j) {
        rearrange(settings_.kind, add(), i, j);
        if (settings_.kind == MoveKind::Insert && j > i + 1) rearrange(settings_.kind, add(), j, i);
      }
    }
  }
  return count;
}

Index Neighbourhood::list_from_user(const Vector& x, Matrix& neighbours) {
  const Matrix offered = settings_.user(x);
  const bool one_at_a_time = settings_.user_is_random && offered.cols() == 1;
  const Index room = one_at_a_time ? settings_.most : offered.cols();
  if (neighbours.cols() < room) neighbours.resize(x.size(), room);
  Index count = 0;
  for (Index j = 0; j < offered.cols(); ++j) {
    if (space_.contains(offered.col(j).data())) neighbours.col(count++) = offered.col(j);
  }
  for (Index j = offered.cols(); j < room; ++j) count += draw(x, neighbours.col(count).data());
  listed_all_ = !settings_.user_is_random;
  return count;
}

Index Neighbourhood::list(const Vector& x, Matrix& neighbours) {
  if (settings_.kind == MoveKind::User) return list_from_user(x, neighbours);
  const Index all = moves(x);
  listed_all_ = !has_radius() && all <= settings_.most;
  neighbours.resize(x.size(), listed_all_ ? all : settings_.most);
  if (listed_all_) return list_all(x, neighbours);
  Index count = 0;
  for (Index j = 0; j < settings_.most; ++j) count += draw(x, neighbours.col(count).data());
  return count;
}

}  // namespace optimlab::heuristic
