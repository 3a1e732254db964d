#include "heuristic/global/hops.h"

#include <algorithm>

#include "heuristic/neighbourhood.h"

namespace optimlab::heuristic {

namespace {
constexpr double kLeastHop = 1e-5;
constexpr double kLongestHop = 0.5;
constexpr Index kLeastRelocated = 4;
constexpr std::size_t kMostStrides = 200;
// What a way has gained fades over this many of its tries.
constexpr double kRemembersTries = 200;
}  // namespace

Hops::Hops(const Space& space, Generator& random)
    : space_(space), random_(random), n_(space.size()) {
  if (space.kind == Space::Kind::Permutation) {
    ways_ = {{Kind::Reorder}};
    return;
  }
  ways_ = {{Kind::Shake}, {Kind::Leap}, {Kind::Redraw}, {Kind::Repeat}};
  if (n_ > 2) ways_.push_back({Kind::Exchange});
  for (const Index dimensions : {2, 3}) {
    if (space.kind != Space::Kind::Real || !space.whole.empty()) break;
    if (n_ % dimensions != 0 || n_ < kLeastRelocated * dimensions) continue;
    for (const bool by_rows : {true, false}) ways_.push_back({Kind::Relocate, dimensions, by_rows});
  }
}

void Hops::choose() {
  double tries = 1;
  double work = 1;
  for (const Way& way : ways_) {
    tries += way.tries;
    work += way.work;
  }
  // Each way is credited with a little gain from three tries of the usual cost.
  const double prior = 3 * work / tries;
  const auto promise = [prior](const Way& way) { return (way.gains + 0.3) / (way.work + prior); };
  double total = 0;
  for (const Way& way : ways_) total += promise(way);
  double left = random_.uniform(0, total);
  for (chosen_ = 0; chosen_ + 1 < ways_.size(); ++chosen_) {
    left -= promise(ways_[chosen_]);
    if (left < 0) break;
  }
}

void Hops::shift(Vector& x, Index i, double share) {
  const double step = share * space_.width(i);
  x[i] += space_.is_whole(i) ? std::floor(step + random_.uniform()) : step;
}

void Hops::shake(Vector& x, double radius) {
  for (Index i = 0; i < n_; ++i) shift(x, i, radius * random_.uniform(-1, 1));
}

// One variable, or a few, anywhere in its range or by a step of any size.
void Hops::redraw(Vector& x) {
  do {
    const Index i = random_.below(n_);
    const double side = random_.chance(0.5) ? 1 : -1;
    if (random_.chance(0.5)) {
      const double anywhere =
          space_.lower[i] + random_.uniform() * (space_.width(i) + (space_.is_whole(i) ? 1 : 0));
      x[i] = space_.is_whole(i) ? std::floor(anywhere) : anywhere;
    } else if (space_.is_whole(i)) {
      x[i] += side * std::floor(std::pow(1 + space_.width(i) / 4, random_.uniform()));
    } else {
      shift(x, i, side * radius_ * std::exp2(random_.uniform(-1, 2)));
    }
  } while (random_.chance(0.4));
}

// Where x holds points, such as atoms, sites or centres, one with few neighbours moves to a gap
// beside the others.
void Hops::relocate(Vector& x, const Way& way) {
  const Index count = n_ / way.dimensions;
  Matrix points = way.by_rows
                      ? Matrix(Eigen::Map<Matrix>(x.data(), way.dimensions, count))
                      : Matrix(Eigen::Map<Matrix>(x.data(), count, way.dimensions).transpose());
  Eigen::ArrayXd squares;
  const auto measure = [&](const Vector& place, Index without) {
    squares = (points.colwise() - place).colwise().squaredNorm().transpose();
    squares[without] = kInfinity;
  };
  std::array<double, 5> spacings{};
  for (double& spacing : spacings) {
    const Index j = random_.below(count);
    measure(points.col(j), j);
    spacing = squares.minCoeff();
  }
  std::sort(spacings.begin(), spacings.end());
  const double square = spacings[2];
  if (!(square > 0)) return shake(x, radius_);
  // Greatest where many others are one spacing away, and none is nearer.
  const auto company = [&](const Vector& place, Index without) {
    measure(place, without);
    const Eigen::ArrayXd near = (square / squares.max(1e-3 * square)).square();
    return (near * (2 - near)).sum();
  };
  const Index tries = std::min<Index>(count, 50);
  Index mover = 0;
  double least = kInfinity;
  for (Index k = 0; k < tries; ++k) {
    const Index j = random_.below(count);
    const double own = company(points.col(j), j);
    if (own >= least) continue;
    least = own;
    mover = j;
  }
  Vector place(way.dimensions);
  Vector best = points.col(mover);
  double most = -kInfinity;
  for (Index k = 0; k < 2 * tries; ++k) {
    for (Index d = 0; d < way.dimensions; ++d) place[d] = random_.normal();
    place = points.col(random_.below_except(count, mover)) + std::sqrt(square) * place.normalized();
    if ((place - points.col(mover)).squaredNorm() < square / 2) continue;
    const double there = company(place, mover);
    if (there <= most) continue;
    most = there;
    best = place;
  }
  for (Index d = 0; d < way.dimensions; ++d)
    x[way.by_rows ? mover * way.dimensions + d : d * count + mover] = best[d];
}

void Hops::hop(Vector& x) {
  choose();
  const Way& way = ways_[chosen_];
  switch (way.kind) {
    case Kind::Shake:
      shake(x, radius_ * std::exp2(random_.uniform(-0.5, 0.5)));
      break;
    case Kind::Leap:
      shake(x, radius_ * std::pow(kLongestHop / radius_, random_.uniform()));
      break;
    case Kind::Redraw:
      redraw(x);
      break;
    case Kind::Repeat:
      // Where optima lie on a lattice, however it is turned, a stride that fitted once fits again.
      if (strides_.empty()) {
        redraw(x);
      } else {
        const Vector& stride = strides_[random_.below(static_cast<Index>(strides_.size()))];
        x += (random_.chance(0.5) ? 1 : -1) * stride;
      }
      break;
    case Kind::Exchange: {
      const Index i = random_.below(n_);
      const Index j = random_.below_except(n_, i);
      const bool alike = space_.is_whole(i) == space_.is_whole(j) &&
                         space_.lower[i] == space_.lower[j] && space_.upper[i] == space_.upper[j];
      if (alike) std::swap(x[i], x[j]);
      if (!alike || x[i] == x[j]) redraw(x);
      break;
    }
    case Kind::Relocate:
      relocate(x, way);
      break;
    case Kind::Reorder:
      for (int k = 0; n_ > 1 && (k < 2 || random_.chance(0.5)); ++k) {
        const Index i = random_.below(n_);
        rearrange(random_.chance(0.5) ? MoveKind::Swap : MoveKind::TwoOpt, x.data(), i,
                  random_.below_except(n_, i));
      }
      break;
  }
  x = x.cwiseMax(space_.lower).cwiseMin(space_.upper);
}

void Hops::learn(Landing landing, const Vector& from, const Vector& to, double work) {
  Way& way = ways_[chosen_];
  constexpr double kKept = 1 - 1 / kRemembersTries;
  way.tries = kKept * way.tries + 1;
  way.work = kKept * way.work + work;
  way.gains = kKept * way.gains + (landing == Landing::Better ? 1 : 0);
  // The radius holds steady when a third of the shakes fall back.
  if (way.kind == Kind::Shake) {
    radius_ = std::clamp(radius_ * std::exp(landing == Landing::Same ? 0.2 : -0.1), kLeastHop,
                         kLongestHop);
  }
  if (landing == Landing::Same || (way.kind != Kind::Shake && landing != Landing::Better)) return;
  const std::size_t room =
      std::clamp<std::size_t>(1000000 / n_, 1, std::min<std::size_t>(kMostStrides, 4 * n_));
  if (strides_.size() < room) strides_.emplace_back();
  strides_[strides_seen_++ % room] = to - from;
}

}  // namespace optimlab::heuristic
