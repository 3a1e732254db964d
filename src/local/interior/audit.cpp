#include "local/interior/audit.h"

#include <algorithm>
#include <utility>

#include "core/slope_check.h"
#include "local/interior/tolerances.h"
#include "local/tolerances.h"
#include "program/sparse/shapes.h"

namespace optimlab::interior {

namespace {

constexpr Index kMostNonsmoothAxes = 16;
constexpr int kInverseIterations = 8;

Vector oblique(const Vector& sizes, Index draw) {
  Vector direction = sizes;
  for (Index j = 0; j < sizes.size(); ++j)
    direction[j] *= std::copysign(oblique_share(j + draw), scattered(j, draw));
  return direction;
}

std::vector<Index> nonsmooth_axes(const Sample& at) {
  return inputs_near_nonsmooth(at.unrolling->tape, at.nodes, claims::kNearNonsmooth,
                               kMostNonsmoothAxes);
}

class OptimumProbe {
 public:
  OptimumProbe(const Barrier::Setting& setting, Barrier& run)
      : setting_(setting),
        problem_(setting.problem),
        system_(run.system()),
        point_(run.point()),
        at_(point_.at),
        sizes_(problem_.sizes(at_.x)),
        noise_(tol::kLongRounding * system_.model().f_terms),
        scale_(run.scale()),
        binds_(Vector::Ones(problem_.rows())) {
    for (Index i = problem_.equalities(); i < problem_.rows(); ++i)
      binds_[i] = at_.rows[i] >= -claims::kActive * system_.model().row_units[i] ? 1 : 0;
  }

  Finding run() {
    const double damping = system_.convexify(0, tol::kVariableRidge * system_.unit());
    if (std::isnan(damping)) return {Finding::Unproven};
    const Vector residuals = residuals_of(problem_, point_);
    const Vector onward = system_.direction(0, residuals).x;
    const Vector weakest = along_constraints(oblique(sizes_, 0), kInverseIterations);
    const double second_derivative = system_.model().along(system_.model().hessian, weakest);
    const bool concave =
        damping > 0 && second_derivative < claims::kClearlyConcave * system_.unit() *
                                               weakest.cwiseQuotient(sizes_).squaredNorm();
    // With stiff variables, the system gives the shortest way back to the constraints.
    system_.convexify(std::max(2 * damping, system_.unit()), 0);

    const Ray ahead = follow(weakest, claims::kWeakShares, true);
    const Ray behind = better_ ? ahead : follow(-weakest, claims::kWeakShares, true);
    std::vector<Vector> others = {along_constraints(oblique(sizes_, 1), 1)};
    const std::vector<Index> axes = nonsmooth_axes(at_);
    for (const Index j : axes) others.emplace_back(Vector::Unit(sizes_.size(), j));
    if (others.size() > 1) others.push_back(oblique(sizes_, 2));
    for (const Vector& direction : others) {
      for (const double side : {1.0, -1.0}) {
        if (!better_) follow(side * direction, claims::kProbeShares, false);
      }
    }
    if (better_) return {Finding::Refuted, better_};
    if (is_endless(onward)) return {Finding::Endless};
    if (std::any_of(axes.begin(), axes.end(), [&](Index j) { return is_stair(j); }))
      return {Finding::Refuted};
    if (concave && (ahead != Ray::Rises || behind != Ray::Rises)) return {Finding::Unproven};
    const auto [first, second] = std::minmax(ahead, behind);
    const bool levels_out = first == Ray::Rises && second == Ray::Level;
    return {levels_out && !is_linear() ? Finding::Endless : Finding::Holds};
  }

 private:
  enum class Ray : std::uint8_t { Rises, Level, Blocked };

  // A linear program has no asymptote, so a level ray of it is a ray of optima.
  bool is_linear() const {
    const std::vector<sparse::Shape> shapes =
        shapes_of_outputs(at_.unrolling->tape, *system_.model().limiter);
    return std::all_of(shapes.begin(), shapes.end(),
                       [](const sparse::Shape& shape) { return shape.degree <= 1; });
  }

  // Each round stresses the directions in which the Lagrangian curves least.
  Vector along_constraints(Vector direction, int rounds) {
    for (int round = 0; round < rounds; ++round) {
      direction = system_.kkt()
                      .solve(direction.cwiseQuotient(sizes_.cwiseAbs2()) * system_.unit(),
                             Vector::Zero(problem_.rows()))
                      .x;
      const double share = problem_.share(at_.x, direction);
      if (!(share > 0 && share < kInfinity)) return Vector::Zero(sizes_.size());
      direction /= share;
    }
    return direction;
  }

  // The feasible point near x, with f as it would be without what is left of the violations.
  std::optional<Point> reach(Vector x) {
    const Vector allowed = claims::kProbeRestored * system_.model().row_terms;
    double last_error = kInfinity;
    for (int round = 0; round < claims::kMostRestorations; ++round) {
      setting_.on_trial();
      const std::optional<Sample> found = problem_.sample(problem_.projected(x), &at_);
      if (!found) break;
      Vector excess = found->rows - binds_.cwiseProduct(at_.rows);
      const Vector broken = problem_.violations(excess);
      excess = (broken.array() > 0).select(excess, 0.0);
      if ((broken.array() <= allowed.array()).all())
        return Point{found->x, found->f + point_.multipliers.head(excess.size()).dot(excess)};
      const double error =
          (allowed.array() > 0).select(broken.cwiseQuotient(allowed), 0).maxCoeff();
      if (!(error < std::exchange(last_error, error) / 2)) break;
      x = found->x + system_.kkt().solve(Vector::Zero(x.size()), -excess).x;
    }
    return std::nullopt;
  }

  // NaN unless the move stays clear of the constraints.
  double rise_along(const Vector& direction, double share) {
    const Vector aimed = at_.x + share / problem_.share(at_.x, direction) * direction;
    const std::optional<Point> probe = reach(aimed);
    return probe && !is_deflected(*probe, aimed, share) ? probe->f - at_.f : kNaN;
  }

  bool is_deflected(const Point& probe, const Vector& aimed, double share) const {
    return problem_.share(at_.x, probe.x - aimed) > std::abs(share) / 100;
  }

  // Towards an asymptote Newton's step stays long, and f never rises ahead as it does behind.
  bool is_endless(const Vector& step) {
    if (!(problem_.share(at_.x, step) > claims::kWeakShares.front())) return false;
    const auto falls = [&](double share) { return rise_along(step, share) <= noise_; };
    const auto rose = [&](double share) {
      return rise_along(step, -share) > claims::kAboveNoise * noise_;
    };
    return std::all_of(claims::kWeakShares.begin(), claims::kWeakShares.end(), falls) &&
           std::any_of(claims::kWeakShares.begin(), claims::kWeakShares.end(), rose);
  }

  // Level nearby, and not so on either side further out, as a rounded variable makes f.
  bool is_stair(Index j) {
    const Vector axis = Vector::Unit(sizes_.size(), j);
    const double far = std::max(1.0, 1 / sizes_[j]);
    const auto steps = [&](double side) {
      return rise_along(axis, side * claims::kProbeShares.front()) == 0 &&
             std::abs(rise_along(axis, side * far)) > claims::kRefutingHeight * scale_ + noise_;
    };
    return steps(1) && steps(-1);
  }

  // Outwards until f clearly rises or falls. A `strict` ray is blocked by any constraint.
  template <class Shares>
  Ray follow(const Vector& direction, const Shares& shares, bool strict) {
    const double length = problem_.share(at_.x, direction);
    if (length == 0) return Ray::Blocked;
    bool deflected = false;
    for (const double share : shares) {
      const Vector aimed = at_.x + share / length * direction;
      const std::optional<Point> probe = reach(aimed);
      if (!probe) return Ray::Blocked;
      deflected = deflected || is_deflected(*probe, aimed, share);
      const double rise = probe->f - at_.f;
      if (rise < -claims::kRefutingHeight * scale_ - noise_) {
        better_ = probe;
        return Ray::Blocked;
      }
      if (rise > claims::kRefutingHeight * scale_ + noise_)
        return strict && deflected ? Ray::Blocked : Ray::Rises;
    }
    return deflected ? Ray::Blocked : Ray::Level;
  }

  const Barrier::Setting& setting_;
  SparseProblem& problem_;
  NewtonSystem& system_;
  const Iterate& point_;
  const Sample& at_;
  Vector sizes_;
  double noise_;
  double scale_;
  Vector binds_;
  std::optional<Point> better_;
};

}  // namespace

bool meets_kkt_conditions(const SparseProblem& problem, Barrier& run) {
  NewtonSystem& system = run.system();
  const LocalModel& model = system.model();
  const Iterate& point = run.point();
  const Vector multipliers = point.multipliers.head(problem.rows());
  const double height = claims::kLeftoverHeight * run.scale() + tol::kLongRounding * model.f_terms;
  const Vector broken = problem.violations(point.at.rows);
  if (!(broken.array() <= allowed_violations(model).array()).all()) return false;
  const Vector felt =
      (point.at.rows.cwiseAbs() - tol::kShortRounding * model.row_terms).cwiseMax(0.0);
  const double gap = point.slacks.dot(point.multipliers.tail(problem.slack_count()));
  if (!(gap + felt.dot(multipliers.cwiseAbs()) <= height)) return false;

  const Vector imbalance = model.lagrangian_gradient(1, multipliers);
  const Vector allowed = claims::kBalancedTerms * model.gradient_terms(1, multipliers) +
                         claims::kBalancingShare * model.gradient_changes();
  double unbalanced = 0;
  for (Index j = 0; j < imbalance.size(); ++j) {
    // A bound takes up any slope that pushes against it.
    const double room =
        imbalance[j] > 0 ? point.at.x[j] - problem.lower()[j] : problem.upper()[j] - point.at.x[j];
    if (!(std::abs(imbalance[j]) <= allowed[j]))
      unbalanced += std::abs(imbalance[j]) * std::min(room, model.sizes[j]);
  }
  if (!(unbalanced <= height)) return false;
  if (std::isnan(system.convexify(0, tol::kVariableRidge * system.unit()))) return false;
  const Vector residuals = residuals_of(problem, point);
  return system.promise(system.direction(0, residuals), residuals) <= height;
}

bool derivatives_are_contradicted(SparseProblem& problem, Barrier& run) {
  const Sample& at = run.point().at;
  const std::vector<Index> axes = nonsmooth_axes(at);
  if (axes.empty()) return false;
  const auto stacked = [](const Sample& sample) {
    return (Vector(sample.rows.size() + 1) << sample.f, sample.rows).finished();
  };
  const Differences::Field field = [&](const Vector& x, Vector& values) {
    if (const std::optional<Sample> found = problem.sample(x, &at)) values = stacked(*found);
  };
  const Box box(problem.lower(), problem.upper());
  const Vector centre = stacked(at);
  const Vector sizes = problem.sizes(at.x);
  Section section{field, box, at.x, centre, sizes};
  return std::any_of(axes.begin(), axes.end(), [&](Index j) {
    section.direction = axis_direction(section, j, sizes[j]);
    const std::vector<SlopeVerdict> verdicts =
        judge_slopes(section, run.system().model().jacobian.times(section.direction));
    return std::count(verdicts.begin(), verdicts.end(), SlopeVerdict::Wrong) > 0;
  });
}

bool falls_across_kinks(Constrained& user, const Point& at, const SparseProblem& problem,
                        Barrier& run) {
  const Vector multipliers = run.point().multipliers.head(user.size());
  const Vector rows = user.values(at.x);
  const Vector sizes = problem.sizes(run.point().at.x);
  const LocalModel& model = run.system().model();
  const double noise =
      tol::kLongRounding *
      (model.f_terms + multipliers.cwiseAbs().dot(model.row_terms.head(user.size())));
  const auto slope = [&](Index j, double share) {
    Vector x = at.x;
    x[j] += share * sizes[j];
    if (!user.objective().box().contains(x)) return kNaN;
    const double rise = user.objective().value(x) - at.f + multipliers.dot(user.values(x) - rows);
    return (rise + noise) / std::abs(share);
  };
  for (const Index j : nonsmooth_axes(run.point().at)) {
    for (const double share : {claims::kKinkProbe, -claims::kKinkProbe}) {
      const double wide = j < at.x.size() ? slope(j, share) : kNaN;
      if (wide < -claims::kFallingSlope * run.scale() && slope(j, share / 10) < wide / 2)
        return true;
    }
  }
  return false;
}

Finding probe_optimum(const Barrier::Setting& setting, Barrier& run) {
  return OptimumProbe(setting, run).run();
}

bool proves_infeasibility(const Barrier::Setting& setting, Barrier& run) {
  const SparseProblem& problem = setting.problem;
  const Sample& at = run.point().at;
  const sparse::Tape& tape = at.unrolling->tape;
  if (tape.decisions.size() > tape.decisions_of_first) return false;

  // Rows that may be other than convex are left out, and the proof has to do without them.
  Vector weights = run.point().multipliers.head(problem.rows());
  Vector of_quadratics = Vector::Zero(problem.rows());
  const std::vector<sparse::Shape> shapes = shapes_of_outputs(tape, problem.limiter());
  for (Index i = 0; i < weights.size(); ++i) {
    const sparse::Shape& shape = shapes[i + 1];
    if (weights[i] > 0 ? shape.convex : shape.concave) continue;
    of_quadratics[i] = weights[i] *= shape.degree <= 2 ? 1 : 0;
  }
  LocalModel model(problem, at);
  const Vector slopes = model.lagrangian_gradient(0, weights);
  const Vector reach = claims::kOutOfReach * problem.sizes(at.x).cwiseMax(1.0);
  const Vector errors = tol::kLongRounding * model.gradient_terms(0, weights);
  double least = weights.dot(at.rows) - weights.cwiseAbs().dot(allowed_violations(model));
  for (Index j = 0; j < slopes.size(); ++j) {
    const double room = slopes[j] > 0 ? at.x[j] - problem.lower()[j] : problem.upper()[j] - at.x[j];
    least -= std::max(std::abs(slopes[j]) - errors[j], 0.0) * (room < kInfinity ? room : reach[j]);
  }
  if (!(least > 0)) return false;
  if (of_quadratics.isZero(0)) return true;
  model.second_derivative(0, of_quadratics);
  setting.kkt.load(model, model.hessian, 1);
  return setting.kkt.factorize(Vector::Zero(slopes.size()),
                               Vector::Constant(problem.rows(), tol::kLargestPlainNorm));
}

}  // namespace optimlab::interior
