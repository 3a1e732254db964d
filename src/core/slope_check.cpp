#include "core/slope_check.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/products.h"
#include "core/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostCheckedAxes = 16;
constexpr Index kObliqueLines = 3;

// The slope on one side, from the rises at one, two and four steps.
struct OneSide {
  OneSide(double step, double rounding, double first, double second, double fourth)
      : slope((4 * first - second) / (2 * step)) {
    const double wider = (4 * second - fourth) / (4 * step);
    error = 4 * std::abs(slope - wider) + tol::kSlopeShare * std::abs(slope) +
            (tol::kChangeShare * std::abs(fourth - 4 * first) + rounding) / std::abs(step);
    const auto slows = [](double near, double far) {
      return far / near > 1 / tol::kSteepening && far / near < 2 / tol::kSteepening;
    };
    steep = std::abs(first) > 100 * rounding && slows(first, second) && slows(second, fourth);
  }

  bool known() const { return std::isfinite(error); }
  bool lies_above(double other) const { return !known() || slope - error > other; }
  bool lies_below(double other) const { return !known() || slope + error < other; }

  double slope;
  double error;
  bool steep;
};

SlopeVerdict judge(const OneSide& ahead, const OneSide& behind, double claimed) {
  if (!ahead.known() && !behind.known()) return SlopeVerdict::Unknown;
  if (ahead.steep || behind.steep) return SlopeVerdict::Steep;
  const bool outside = (ahead.lies_above(claimed) && behind.lies_above(claimed)) ||
                       (ahead.lies_below(claimed) && behind.lies_below(claimed));
  if (outside || !std::isfinite(claimed)) return SlopeVerdict::Wrong;
  return std::abs(ahead.slope - behind.slope) > ahead.error + behind.error ? SlopeVerdict::Kink
                                                                           : SlopeVerdict::Agrees;
}

}  // namespace

Vector Section::rise(double t) const {
  const Vector probe = x + t * direction;
  Vector values = Vector::Constant(centre.size(), kNaN);
  if (box.contains(probe)) field(probe, values);
  return values - centre;
}

std::vector<SlopeVerdict> judge_slopes(const Section& section, const Vector& claimed) {
  const auto stencil = [&](double step) {
    return std::array<Vector, 3>{section.rise(step), section.rise(2 * step),
                                 section.rise(4 * step)};
  };
  const std::array<Vector, 3> ahead = stencil(tol::kCheckStep);
  const std::array<Vector, 3> behind = stencil(-tol::kCheckStep);
  const double largest = ahead[2].array().isFinite().select(ahead[2], 0).lpNorm<Eigen::Infinity>();
  std::vector<SlopeVerdict> verdicts;
  for (Index k = 0; k < claimed.size(); ++k) {
    const double rounding =
        tol::kLongRounding * std::abs(section.centre[k]) + tol::kCrosstalk * largest;
    verdicts.push_back(judge({tol::kCheckStep, rounding, ahead[0][k], ahead[1][k], ahead[2][k]},
                             {-tol::kCheckStep, rounding, behind[0][k], behind[1][k], behind[2][k]},
                             claimed[k]));
  }
  return verdicts;
}

Vector axis_direction(const Section& section, Index i, double size) {
  Section along = section;
  along.direction = Vector::Unit(section.x.size(), i);
  const auto is_felt = [&] {
    const Vector rise = along.rise(section.box.inward(i, section.x[i], tol::kCheckStep * size, 1));
    return (rise.array().abs() > tol::kFeltRise * section.centre.array().abs()).any();
  };
  if (size < 1 && !is_felt()) size = 1;
  return size * along.direction;
}

bool contradicts(const Differences::Field& field, const Box& box, const Vector& x,
                 const Vector& centre, const Vector& sizes, const Matrix& jacobian) {
  const Index n = x.size();
  Section section{field, box, x, centre, sizes};
  for (Index line = 0; line < (n <= kMostCheckedAxes ? n : kObliqueLines); ++line) {
    if (n <= kMostCheckedAxes) section.direction = axis_direction(section, line, sizes[line]);
    for (Index i = 0; n > kMostCheckedAxes && i < n; ++i) {
      const double sign = (i >> line) % 2 == 0 ? 1 : -1;
      section.direction[i] =
          box.inward(i, x[i], sign * oblique_share(i + line) * sizes[i], 4 * tol::kCheckStep);
    }
    const std::vector<SlopeVerdict> verdicts =
        judge_slopes(section, times(jacobian, section.direction));
    if (std::count(verdicts.begin(), verdicts.end(), SlopeVerdict::Wrong) > 0) return true;
  }
  return false;
}

}  // namespace optimlab
