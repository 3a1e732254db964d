#include "fit/profile.h"

#include <algorithm>
#include <array>
#include <utility>

#include "fit/tolerances.h"

namespace optimlab::fit {

namespace {

// A step aims to raise z by this share of the critical value.
constexpr double kStride = 1.0 / 6;
constexpr int kMostSteps = 40;
constexpr int kMostCrossingSteps = 200;

}  // namespace

std::optional<HeldFit> Profile::at(double value, const HeldFit& from,
                                   const HeldFit& towards) const {
  const double share = (value - from.x[parameter]) / (towards.x[parameter] - from.x[parameter]);
  Vector start = from.x;
  if (std::isfinite(share)) start += share * (towards.x - from.x);
  start[parameter] = value;
  const std::optional<Point> found = refit(std::move(start));
  if (!found) return std::nullopt;
  // Far out, f may be the rounding error of huge terms that cancel.
  if (noise(found->x) > std::max(kProfileSlack * variance, rounding)) return std::nullopt;
  const double rise = found->f - estimate.f;
  if (rise / variance < -kProfileSlack && -rise > rounding) throw BetterFit{found->x};
  return HeldFit{*found, std::sqrt(std::max(rise / variance, 0.0))};
}

std::vector<HeldFit> Profile::walk(double side, double end) const {
  std::vector<HeldFit> fits{{estimate, 0}};
  const double rise = kStride * reach;
  double step =
      side * rise * (error > 0 ? error : std::max(std::abs(estimate.x[parameter]), 1.0) / 10);
  for (int attempt = 1; attempt <= kMostSteps; ++attempt) {
    const HeldFit& last = fits.back();
    const HeldFit& before = fits.size() > 1 ? fits[fits.size() - 2] : last;
    const double from = last.x[parameter];
    if (last.z >= reach || from == end) break;
    const double value = side * (from + step - end) > 0 ? end : from + step;
    std::optional<HeldFit> next = at(value, last, before);
    if (fits.size() > 1 && (!next || next->z > last.z + 2 * std::abs(last.z - before.z))) {
      std::optional<HeldFit> plain = at(value, last, last);
      if (plain && (!next || plain->z <= next->z)) next = std::move(plain);
    }
    const double gained = next ? next->z - last.z : kInfinity;
    // Too long a stride can land in another valley.
    if (next && (gained < 4 * rise || attempt > kMostSteps / 2)) fits.push_back(*next);
    step = (value - from) * std::clamp(gained > 0 ? rise / gained : kInfinity, 0.25, 2.5);
  }
  return fits;
}

// False position, since z is nearly linear. An end that stays put counts for less each time.
double Profile::crossing(const HeldFit& inner, const HeldFit& outer) const {
  std::array<double, 2> ends{inner.x[parameter], outer.x[parameter]};
  std::array<double, 2> excess{inner.z - reach, outer.z - reach};
  const double precision = kProfilePrecision * std::abs(ends[1] - estimate.x[parameter]);
  double weight = 1;  // of the older end, which is the first
  for (int step = 0; step < kMostCrossingSteps && excess[1] != 0; ++step) {
    const double margin = precision / std::abs(ends[0] - ends[1]) / 2;
    if (!(margin < 0.5)) break;
    const double share =
        std::clamp(excess[1] / (excess[1] - weight * excess[0]), margin, 1 - margin);
    const double value = ends[1] + share * (ends[0] - ends[1]);
    const std::optional<HeldFit> found = at(value, inner, outer);
    const double over = found ? found->z - reach : reach;
    const bool crossed = (over < 0) != (excess[1] < 0);
    weight = crossed ? 1 : weight / 2;
    ends = {ends[crossed ? 1 : 0], value};
    excess = {excess[crossed ? 1 : 0], over};
  }
  return ends[1] + excess[1] / (excess[1] - excess[0]) * (ends[0] - ends[1]);
}

}  // namespace optimlab::fit
