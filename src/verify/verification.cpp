#include "verify/verification.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/noise.h"
#include "core/tolerances.h"
#include "verify/curvature.h"
#include "verify/local_curvature.h"
#include "verify/prober.h"
#include "verify/tolerances.h"
#include "verify/valley.h"

namespace optimlab {

namespace {

Vector oblique_direction(const Vector& sizes, Index k) {
  Vector direction = sizes;
  for (Index i = 0; i < sizes.size(); ++i)
    direction[i] *= oblique_share(i + k) * (k == 0 || (i >> (k - 1)) % 2 == 0 ? 1 : -1);
  return direction;
}

// Looks for a lower feasible point around the claimed one.
class Poll {
 public:
  Poll(Constrained& problem, const Prober& prober, const Claim& claim)
      : problem_(problem),
        objective_(problem.objective()),
        prober_(prober),
        claim_(claim),
        at_(claim.at),
        sizes_(objective_.magnitudes(at_.x)),
        magnitude_(std::abs(at_.f) + prober.force(claim.multipliers)),
        scale_(scale_of_f(magnitude_, claim.start.f - at_.f)) {}

  double scale() const { return scale_; }

  Finding run() {
    if (Finding tiny = shrink_tiny_variables(); !tiny.holds()) return tiny;
    if (Finding slight = follow_slight_slopes(); !slight.holds()) return slight;
    // The derivatives of a smooth program leave little to doubt, and its values may be costly.
    if (problem_.trust() <= Trust::Smooth) return both_ways(oblique_direction(sizes_, 0), true);
    noise();
    Finding finding;
    for (Index k = 0; finding.holds() && k < probe_count(sizes_.size()); ++k)
      finding = both_ways(probe_direction(sizes_, k), false);
    if (problem_.size() == 0) return finding;
    const Matrix tangent = prober_.tangent(at_.x);
    for (Index k = 0; finding.holds() && k < std::min(tangent.cols(), claims::kMostProbedAxes); ++k)
      finding = both_ways(tangent.col(k), true);
    return finding;
  }

  // The scatter of f's values, from fourth differences along a ray. A kink on the ray would spoil
  // some of them, so the middle one counts.
  double noise() {
    if (noise_) return *noise_;
    constexpr Index kPoints = 11;
    Vector step = claims::kNoiseSpacing * oblique_direction(sizes_, 0);
    for (Index i = 0; i < step.size(); ++i)
      step[i] = objective_.box().inward(i, at_.x[i], step[i], kPoints);
    Vector values(kPoints);
    for (int shrinkings = 0; shrinkings < 4; ++shrinkings, step /= 100) {
      for (Index k = 0; k < kPoints; ++k)
        values[k] = objective_.value(at_.x + static_cast<double>(k + 1) * step);
      if (((values.array() - at_.f).abs() <= claims::kCoarseHeight * scale_).all()) break;
    }
    jumps_ =
        std::abs(2 * values[0] - values[1] - at_.f) > claims::kCoarseHeight * scale_ &&
        std::abs(values[0] - at_.f) > std::max(clear_fall(), 2 * std::abs(values[1] - values[0]));
    return *(noise_ = noise_in(values));
  }

 private:
  enum class Ray : std::uint8_t { Rises, Blocked, Level, Rough, Falls };

  // The tests on derivatives allow for errors in the steepest terms, and a slight but steady slope
  // hides among those. It shows along an axis, or along the step of the model as a whole.
  Finding follow_slight_slopes() {
    const Index n = at_.x.size();
    const bool has_model = problem_.size() > 0 && claim_.hessian.size() > 0;
    if (claim_.leftover_gradient.size() > 0 || (problem_.size() > 0 && !has_model)) return {};
    if (n > claims::kMostModelled && (has_model || !objective_.has_gradient())) return {};
    Vector gradient(n);
    objective_.gradient(at_, gradient);
    const double clear = clear_fall();
    std::vector<Vector> directions;
    if (has_model) {
      if (problem_.trust() != Trust::Given && noise() > clear) return {Finding::Noisy};
      // A smooth f jumps only by rounding, which digs pits where huge terms cancel.
      if (problem_.trust() <= Trust::Smooth && jumps_) return {Finding::Noisy};
      if (auto step = prober_.model_step(gradient, claim_.hessian)) directions.push_back(*step);
    }
    if (!has_model) objective_.box().drop_held(at_.x, gradient);
    for (Index j = 0; !has_model && j < n; ++j) {
      const auto count = static_cast<Index>(directions.size());
      if (std::abs(gradient[j]) * sizes_[j] > clear && count < claims::kMostProbedAxes)
        directions.emplace_back(-std::copysign(sizes_[j], gradient[j]) * Vector::Unit(n, j));
    }
    for (const Vector& direction : directions) {
      const double length = step_share(objective_, at_.x, direction);
      for (const double share : claims::kSlopeShares) {
        const Vector step = std::min(share / length, 1.0) * direction;
        if (!(-gradient.dot(step) > clear)) continue;
        const auto probe = prober_.reach(at_.x + step, false);
        if (!probe || !std::isfinite(probe->point.f)) break;
        if (probe->point.f < at_.f - clear &&
            (has_model ? refutes(probe->point) : is_steady(step, gradient)))
          return {Finding::Refuted, probe->point};
        if (probe->point.f > at_.f + clear || share >= length) break;
      }
    }
    return {};
  }

  // In a funnel, variables matter on a scale far below that of any other probe or difference.
  Finding shrink_tiny_variables() {
    const auto is_tiny = at_.x.array().abs() < claims::kNoiseSpacing * sizes_.array();
    const Vector shrunk = is_tiny.select(at_.x / 2, at_.x);
    const auto probe = shrunk == at_.x ? std::nullopt : prober_.reach(shrunk, false);
    if (probe && std::isfinite(probe->point.f) && probe->point.f < at_.f - clear_fall() &&
        (problem_.trust() != Trust::Given || objective_.value(at_.x) == at_.f))
      return {Finding::Refuted, probe->point};
    return {};
  }

  double clear_fall() const { return claims::kClearlyLower * scale_of_f(std::abs(at_.f), 1); }

  // Whether f sets out along the step as the gradient says, which noise would not.
  bool is_steady(const Vector& step, const Vector& gradient) {
    const Vector start = step / claims::kAboveNoise;
    const auto probe = prober_.reach(at_.x + start, false);
    const double foretold = gradient.dot(start);
    return probe && std::abs(probe->point.f - at_.f - foretold) < -foretold / 2;
  }

  double negligible() { return claims::kNegligibleFall * magnitude_ + 4 * noise(); }

  bool is_clear(double rise) {
    if (!noise_ && rise > claims::kNegligibleFall * scale_) return true;
    return rise > std::max(negligible(), claims::kAboveNoise * noise());
  }

  bool refutes(const Point& probe) {
    const Vector& leftover = claim_.leftover_gradient;
    const double expected = leftover.size() > 0 ? std::max(leftover.dot(at_.x - probe.x), 0.0) : 0;
    return probe.f < at_.f - 2 * expected && probe.f < at_.f - 2 * expected - negligible();
  }

  Ray follow(const Vector& direction, bool sliding) {
    const Vector unit = direction / step_share(objective_, at_.x, direction);
    // A start near zero says little about a variable's scale, so steps of that size come last.
    const double widening = 1 / unit.cwiseQuotient(sizes_.cwiseMax(1.0)).lpNorm<Eigen::Infinity>();
    bool rough = false;
    for (const double factor : {1.0, widening}) {
      for (const double share : claims::kProbeShares) {
        const bool far = share == claims::kProbeShares.back();
        if (far && rough) return Ray::Rough;
        if (far && claim_.leftover_gradient.size() > 0) break;
        const auto probe = prober_.reach(at_.x + factor * share * unit, sliding);
        if (!probe || !std::isfinite(probe->point.f) ||
            step_share(objective_, at_.x, probe->point.x - at_.x) < factor * share / 100)
          return Ray::Blocked;
        const double rise = probe->point.f - at_.f;
        if (refutes(probe->point)) {
          better_ = probe->point;
          return Ray::Falls;
        }
        if (is_clear(rise)) return Ray::Rises;
        rough = rise != 0 && noise() > claims::kQuiet * scale_;
      }
      if (widening < 2) break;
    }
    return Ray::Level;
  }

  Finding both_ways(const Vector& direction, bool sliding) {
    for (const double side : {1.0, -1.0}) {
      const Ray ray = follow(side * direction, sliding);
      if (ray == Ray::Falls) return {Finding::Refuted, better_};
      if (ray == Ray::Rough) return {Finding::Noisy};
    }
    return {};
  }

  Constrained& problem_;
  Objective& objective_;
  const Prober& prober_;
  const Claim& claim_;
  const Point& at_;
  Vector sizes_;
  double magnitude_;
  double scale_;
  std::optional<double> noise_;
  bool jumps_ = false;  // whether the values that gave the noise all stand off from that at x
  std::optional<Point> better_;
};

// Whether f drops abruptly as some variable reaches 0 or a bound, as it does with a set-up cost.
// Then every choice of such variables has an optimum of its own, and one of them says nothing.
bool has_set_up_cost(Constrained& problem, const Point& at, double scale) {
  Objective& objective = problem.objective();
  const Trust trust = objective.trust();
  if (trust != Trust::Branched && trust != Trust::Given) return false;
  const Box& box = objective.box();
  for (Index j = 0; j < std::min(at.x.size(), claims::kMostProbedAxes); ++j) {
    // A constraint may stand for a bound of 0.
    const bool may_reach_zero =
        problem.size() > 0 && trust == Trust::Branched && box.lower(j) < 0 && box.upper(j) > 0;
    for (const double bound : {box.lower(j), box.upper(j), may_reach_zero ? 0 : kInfinity}) {
      if (!std::isfinite(bound) || bound == at.x[j]) continue;
      Vector x = at.x;
      const auto f_at = [&](double share) {
        x[j] = bound + share * (at.x[j] - bound);
        return objective.value(x);
      };
      const double there = f_at(0);
      if (!std::isfinite(there) || (problem.size() == 0 && there >= at.f)) continue;
      const double beside = f_at(tol::kShortRounding);
      const double drop = beside - there;
      if (std::isfinite(drop) && drop > claims::kJumpHeight * scale &&
          std::abs(f_at(claims::kFeasibleShare) - beside) < claims::kJumpHeight * drop)
        return true;
    }
  }
  return false;
}

}  // namespace

Index probe_count(Index variables) {
  if (variables > claims::kMostProbedAxes) return claims::kObliqueProbes;
  return variables == 1 ? 1 : variables + 2;
}

Vector probe_direction(const Vector& sizes, Index k) {
  const Index axes = sizes.size() > claims::kMostProbedAxes ? 0 : sizes.size();
  return k < axes ? Vector(sizes[k] * Vector::Unit(axes, k)) : oblique_direction(sizes, k - axes);
}

// Where f tends to 0 it is no measure of its own terms, which are taken to be about 1.
double scale_of_f(double terms, double total_fall) {
  return std::max(terms, std::min(1.0, total_fall));
}

bool narrow_coarse_differences(Objective& objective, const Point& at, double scale) {
  return scale > 0 && objective.narrow_differences(at, claims::kCoarseStep * scale);
}

Finding verify_optimum(Constrained& problem, Claim claim) {
  if (!claim.hessian.allFinite()) claim.hessian.resize(0, 0);
  const Prober prober(problem, claim.at);
  if (prober.breaks_a_constraint()) return {Finding::Broken};
  Poll poll(problem, prober, claim);
  Finding nearby = poll.run();
  if (!nearby.holds()) return nearby;
  if (has_set_up_cost(problem, claim.at, poll.scale())) return {Finding::Jumps};
  return explore_valleys(problem, prober, claim, poll.scale(), [&] { return poll.noise(); });
}

Finding verify_optimum(Objective& objective, Claim claim) {
  if (claim.hessian.size() == 0 && affords_hessian(objective, claim.at.x.size()))
    objective.hessian(claim.at, claim.hessian);
  Mapping none(nullptr, objective.box(), claim.at.x, objective.limiter());
  Constrained problem(objective, none, none);
  return verify_optimum(problem, std::move(claim));
}

Outcome withheld(const Finding& finding) {
  switch (finding.kind) {
    case Finding::Endless:
      return {Status::Stalled,
              "f stays level as x goes on in one direction, so this is a plateau, or the best "
              "value lies at infinity; add bounds or a penalty, or try another start."};
    case Finding::Noisy:
      return {Status::Stalled,
              "f is too noisy here to show whether this is an optimum or a plateau; compute it "
              "more precisely, rescale the variables, or try another start."};
    case Finding::Broken:
      return {Status::Stalled,
              "A constraint fails by more than its small terms allow, which its huge ones hide; "
              "scale the variables and the data nearer to 1."};
    case Finding::Jumps:
      return {Status::Stalled,
              "No small move helps, but f jumps down where a variable reaches its bound, so a "
              "better point may lie there; state each such choice as a yes-or-no variable in "
              "`integer`."};
    default:
      return {Status::Stalled,
              "The derivatives show no way on, but f is better at a point nearby, so it is not "
              "smooth here; try another start, or `evolution_strategy()`."};
  }
}

}  // namespace optimlab
