#include "verify/valley.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "core/factorizations.h"
#include "verify/curvature.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

constexpr int kMostSettlingSteps = 12;
constexpr int kMostSettlingHalvings = 8;
constexpr Index kMostWeakAxes = 2;

// The Hessians that one verification may take, so that it stays cheap beside the run.
Index hessian_allowance(Index variables) { return std::clamp<Index>(1000 / variables, 6, 150); }

double hessian_error(const Constrained& problem) {
  return problem.is_exact() ? claims::kEigenvalueError : claims::kRoughEigenvalueError;
}

struct WeakDirection {
  Vector heading;
  Index level_count = 1;       // how many independent directions are about as weak
  double least_curvature = 0;  // as far as it is clear of the Hessian's own error
};

class Walker {
 public:
  Walker(Constrained& problem, const Prober& prober, const Claim& claim, double scale, double noise)
      : problem_(problem),
        objective_(problem.objective()),
        prober_(prober),
        claim_(claim),
        at_(claim.at),
        level_(std::max(claims::kLevelHeight * scale, 4 * noise)),
        rise_(std::max(claims::kRiseHeight * scale, claims::kRiseAboveNoise * noise)),
        fall_(std::max(claims::kFallHeight * scale, claims::kAboveNoise * noise)),
        hessians_left_(hessian_allowance(at_.x.size())) {}

  Finding explore(const WeakDirection& weak) {
    weak_ = weak;
    const Vector& direction = weak.heading;
    const Walk ahead = walk(direction, true);
    if (ahead.end == End::Falls) return {Finding::Refuted, ahead.last};
    // Without a Hessian the only direction is the one that the run came in, which looks ahead.
    if (claim_.hessian.size() == 0 && ahead.end != End::Level) return {};
    const bool level_ahead = ahead.end == End::Level;
    // A floor that runs straight ahead runs straight behind too.
    const bool plain = level_ahead && ahead.last.x != at_.x &&
                       (claim_.hessian.size() == 0 || (ahead.straight && problem_.size() == 0));
    const Walk behind = plain ? walk(at_.x - ahead.last.x, false) : walk(-direction, true);
    if (behind.end == End::Falls) return {Finding::Refuted, behind.last};
    // The constraints leave room to first order, so the probes should have found some.
    if (ahead.end == End::Lost && behind.end == End::Lost) return {Finding::Noisy};
    const bool ahead_is_longer =
        level_ahead || (behind.end != End::Level && ahead.level_reach >= behind.level_reach);
    const Walk& longer = ahead_is_longer ? ahead : behind;
    const Walk& other = ahead_is_longer ? behind : ahead;
    // A long level walk that then lost the floor has not found its end.
    const bool open = longer.end == End::Level ||
                      (longer.end == End::Climbs && longer.level_reach > claims::kWalkShare);
    if (!open) return {};
    const bool rises = other.end == End::Rises || (other.end == End::Climbs && longer.straight);
    // Where the floor bends, a sudden rise more likely means that the walk has lost it.
    const bool sudden = !longer.straight && other.last.f - at_.f > claims::kSuddenRise * rise_;
    const bool endless = !sudden && rises && !is_scale_free(longer.last.x - at_.x) &&
                         !(longer.straight && is_hinge(other.last.x - at_.x));
    return {endless ? Finding::Endless : Finding::Valley};
  }

 private:
  // A walk that Climbs has risen, but perhaps only by leaving the floor. One that is Lost could not
  // bring its first step back onto the constraints.
  enum class End : std::uint8_t { Rises, Climbs, Level, Falls, Lost, Unknown };
  struct Walk {
    End end;
    Point last;
    bool straight = true;
    double level_reach = 0;  // the largest share at which f had not risen
  };

  double share_of(const Vector& x, const Vector& step) const {
    return step_share(objective_, x, step);
  }

  // Whether the quadratic model foresaw the rise, so that a bend in the valley is not its cause.
  bool is_foreseen(const Point& probe) const {
    if (claim_.hessian.size() == 0) return false;
    const Vector step = probe.x - at_.x;
    const double model = step.dot(times(claim_.hessian, step)) / 2;
    return weak_.least_curvature * std::pow(share_of(at_.x, step), 2) / 2 > rise_ &&
           probe.f - at_.f < 2 * model && probe.f - at_.f > rise_;
  }

  Walk walk(Vector heading, bool may_bend) {
    Walk walk{End::Unknown, at_};
    double share = claims::kFirstWalkShare;
    for (int steps = 0; steps < claims::kMostWalkSteps; ++steps) {
      const Vector from = walk.last.x;
      auto probe = prober_.reach(from + share / share_of(from, heading) * heading, true);
      if (!probe || !std::isfinite(probe->point.f)) {
        share /= 4;
        if (share > claims::kFirstWalkShare / 10) continue;
        // f is level right up to where it overflows.
        if (probe) walk.end = End::Level;
        if (!probe && from == at_.x) walk.end = End::Lost;
        return walk;
      }
      Point& point = probe->point;
      const double unsettled = point.f - at_.f;
      const bool settled =
          !may_bend || unsettled <= level_ || is_foreseen(point) || settle(point, heading);
      const double height = point.f - at_.f;
      walk.straight = walk.straight && (unsettled <= rise_ || height > unsettled / 2);
      heading = point.x - from;
      walk.last = point;
      if (height < -fall_ && claim_.leftover_gradient.size() == 0) return {End::Falls, point};
      if (height > rise_) {
        if (!probe->deflected) walk.end = settled ? End::Rises : End::Climbs;
        return walk;
      }
      if (share_of(from, heading) < share / 10) return walk;
      walk.level_reach = std::max(walk.level_reach, share_of(at_.x, point.x - at_.x));
      if (walk.level_reach > claims::kWalkReach) break;
      share = std::min(3 * share, claims::kWalkShare);
    }
    walk.end = End::Level;
    return walk;
  }

  // The directions across the heading, each scaled so that f curves along it by 1 or less.
  std::optional<Matrix> whitened_cross_section(const Point& point, const Vector& gradient,
                                               const Vector& heading) {
    Limiter& limiter = objective_.limiter();
    const Vector inverse_sizes = objective_.magnitudes(point.x).cwiseInverse();
    Matrix across = prober_.tangent(point.x);
    if (across.cols() <= weak_.level_count) return Matrix(point.x.size(), 0);
    const Vector along = transposed_times(across, inverse_sizes.cwiseAbs2().cwiseProduct(heading));
    across = product(across, null_space(along.transpose(), limiter), limiter);
    if (--hessians_left_ < 0) return std::nullopt;
    const Matrix hessian =
        problem_.lagrangian_hessian(point, prober_.multipliers(point.x, gradient));
    if (!hessian.allFinite()) return std::nullopt;
    const Spectrum spectrum = symmetric_spectrum(restricted_to(across, hessian, limiter), limiter);
    // Along the other level directions, a step could undo the walk instead of correcting it.
    const Index stiff = across.cols() + 1 - weak_.level_count;
    const Vector bends = spectrum.values.tail(stiff).cwiseAbs();
    const double least = std::max(level_, hessian_error(problem_) * bends.maxCoeff());
    return product(across, spectrum.vectors.rightCols(stiff), limiter) *
           bends.cwiseMax(least).cwiseSqrt().cwiseInverse().asDiagonal();
  }

  // Newton's method down to the floor of the valley. False if it has not got there.
  bool settle(Point& point, const Vector& heading) {
    std::optional<Matrix> across;
    double last_promise = kInfinity;
    Vector gradient(point.x.size());
    for (int round = 0; round < kMostSettlingSteps && point.f - at_.f > level_; ++round) {
      objective_.gradient(point, gradient);
      if (!all_finite(gradient)) return false;
      Vector step;
      if (claim_.hessian.size() == 0) {
        if (--hessians_left_ < 0) return false;
        objective_.box().drop_held(point.x, gradient);
        step = truncated_newton_step(objective_, point, gradient).step;
      } else {
        if (!across || transposed_times(*across, gradient).squaredNorm() > last_promise / 30)
          across = whitened_cross_section(point, gradient, heading);
        if (!across) return false;
        step = -times(*across, transposed_times(*across, gradient));
      }
      last_promise = -gradient.dot(step);
      if (last_promise < (point.f - at_.f) / 1000) return true;
      if (!descend(point, step)) return last_promise < (point.f - at_.f) / 10;
    }
    return point.f - at_.f <= level_;
  }

  bool descend(Point& point, Vector step) const {
    step *= std::min(1.0, claims::kWalkShare / share_of(point.x, step));
    for (int halving = 0; halving < kMostSettlingHalvings; ++halving, step /= 2) {
      auto trial = prober_.reach(point.x + step, true);
      if (!trial || !std::isfinite(trial->point.f) || !(trial->point.f < point.f)) continue;
      point = std::move(trial->point);
      return true;
    }
    return false;
  }

  // A ratio such as Sharpe's is level along a ray, and changes only where that passes the origin.
  bool is_scale_free(const Vector& ray) const {
    const Vector shares = ray.cwiseAbs().cwiseQuotient(objective_.magnitudes(at_.x));
    const auto moves = shares.array() > claims::kProbeShares[0] * shares.maxCoeff();
    return std::all_of(claims::kShrinkings.begin(), claims::kShrinkings.end(), [&](double factor) {
      const auto probe = prober_.reach(moves.select(factor * at_.x, at_.x), true);
      return probe && !probe->deflected && std::abs(probe->point.f - at_.f) <= rise_;
    });
  }

  // Whether f leaves its level abruptly along the ray, so that the level is really attained.
  bool is_hinge(const Vector& ray) const {
    const auto height = [&](double t) {
      const auto probe = prober_.reach(at_.x + t * ray, true);
      return probe ? probe->point.f - at_.f : kNaN;
    };
    std::array<double, 3> crossings{};
    double wanted = 10 * level_;
    for (double& crossing : crossings) {
      double low = 0;
      crossing = 1;
      for (int doubling = 0; doubling < 4 && !(height(crossing) > wanted); ++doubling)
        crossing *= 2;
      if (!(height(crossing) > wanted)) return false;
      for (int halving = 0; halving < 36; ++halving) {
        const double middle = (low + crossing) / 2;
        (height(middle) > wanted ? crossing : low) = middle;
      }
      wanted *= claims::kShoulderFactor;
    }
    return crossings[1] - crossings[0] <= claims::kHingeGapRatio * (crossings[2] - crossings[1]);
  }

  Constrained& problem_;
  Objective& objective_;
  const Prober& prober_;
  const Claim& claim_;
  const Point& at_;
  double level_;
  double rise_;
  double fall_;
  WeakDirection weak_;
  Index hessians_left_;
};

// The way that the run came, as far as it lies among the weak directions, and the weakest ones.
std::vector<WeakDirection> weak_directions(Constrained& problem, const Prober& prober,
                                           const Claim& claim, double scale) {
  const Vector travel = claim.at.x - claim.start.x;
  if (claim.hessian.size() == 0 && travel.isZero(0)) return {};
  if (claim.hessian.size() == 0) return {{travel}};
  const Vector sizes = problem.objective().magnitudes(claim.at.x);
  const Matrix tangent = prober.tangent(claim.at.x);
  if (tangent.cols() == 0) return {};
  Limiter& limiter = problem.objective().limiter();
  const bool plain = problem.size() == 0 && tangent.cols() == tangent.rows();
  const Matrix reduced = plain ? Matrix(sizes.asDiagonal() * claim.hessian * sizes.asDiagonal())
                               : restricted_to(tangent, claim.hessian, limiter);
  const bool rough = problem.size() > 0 || !problem.is_exact();
  const double doubt = reduced.diagonal().cwiseAbs().maxCoeff() *
                       (rough ? claims::kWeakBesideStiffestRough : claims::kWeakBesideStiffest);
  const double weak = claims::kWeakHeight * scale + doubt;
  if (cholesky(reduced - weak * Matrix::Identity(reduced.rows(), reduced.cols()), limiter))
    return {};

  const Spectrum spectrum = symmetric_spectrum(reduced, limiter);
  const double flat =
      claims::kFlatHeight * scale + hessian_error(problem) * spectrum.values.cwiseAbs().maxCoeff();
  const auto count_below = [&](double limit) {
    return std::max<Index>((spectrum.values.array() <= limit).count(), 1);
  };
  const double least = std::max(spectrum.values[0] - doubt, 0.0);
  std::vector<WeakDirection> found;
  Index last_count = 1;
  for (const Index count : {count_below(flat), count_below(weak)}) {
    if (std::exchange(last_count, count) == count) continue;
    const Matrix basis = product(tangent, spectrum.vectors.leftCols(count), limiter);
    const Vector came =
        times(basis, transposed_times(basis, travel.cwiseQuotient(sizes.cwiseAbs2())));
    if (step_share(problem.objective(), claim.at.x, came) > claims::kProbeShares[0])
      found.push_back({came, count, least});
  }
  for (Index k = 0; k < std::min(count_below(flat), kMostWeakAxes); ++k)
    found.push_back({times(tangent, spectrum.vectors.col(k)), count_below(flat), least});
  return found;
}

}  // namespace

Finding explore_valleys(Constrained& problem, const Prober& prober, const Claim& claim,
                        double scale, const std::function<double()>& noise) {
  const std::vector<WeakDirection> weak = weak_directions(problem, prober, claim, scale);
  Finding result;
  if (weak.empty()) return result;
  Walker walker(problem, prober, claim, scale, noise());
  for (const WeakDirection& direction : weak) {
    Finding finding = walker.explore(direction);
    if (!finding.holds()) return finding;
    if (finding.kind == Finding::Valley) result = finding;
  }
  return result;
}

}  // namespace optimlab
