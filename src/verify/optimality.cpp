#include "verify/optimality.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/factorizations.h"
#include "verify/higher_order.h"
#include "verify/multipliers.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostMinors = 30;

class Examiner {
 public:
  Examiner(Constrained& problem, const Point& at, double tolerance)
      : problem_(problem),
        objective_(problem.objective()),
        limiter_(objective_.limiter()),
        at_(at),
        n_(at.x.size()),
        tolerance_(tolerance),
        error_share_(problem.is_exact() ? tol::kCurvatureError : tol::kRoughCurvatureError),
        size_(at.x.cwiseAbs().cwiseSqrt().cwiseMax(1.0)),
        oblique_(size_) {
    // A direction that no symmetry of f is likely to share.
    for (Index i = 0; i < n_; ++i)
      oblique_[i] *= 0.6 + 0.4 * std::cos(2.4 * static_cast<double>(i));
  }

  Optimality run(const ByHand* by_hand) && {
    linearise(by_hand == nullptr ? nullptr : by_hand->held);
    if (by_hand != nullptr) drop_missing_slopes();
    if (!all_finite(report_.gradient) || !all_finite(report_.constraints) ||
        !report_.jacobian.allFinite()) {
      report_.smooth = false;
      report_.multipliers.setConstant(report_.constraints.size(), kNaN);
      report_.residual.setConstant(n_, kNaN);
      return report_;
    }
    first_order();
    if (!report_.feasible || (report_.smooth && !report_.stationary)) {
      report_.type = PointType::NotStationary;
    }
    if (!report_.hessian.allFinite()) return report_;
    second_order();
    if (report_.type == PointType::NotStationary || !report_.smooth) return report_;
    report_.type = conclude();
    if (report_.type == PointType::Inconclusive && n_ == 1 && active_.empty() &&
        by_hand != nullptr) {
      higher_order_test(objective_, at_, tolerance_ * size_[0], tol::kFarSample * size_[0],
                        by_hand->taylor, report_);
    }
    return report_;
  }

 private:
  void linearise(const std::vector<Index>* held) {
    report_.gradient.resize(n_);
    objective_.gradient(at_, report_.gradient);
    report_.constraints = problem_.values(at_.x);
    report_.jacobian = problem_.jacobian(at_.x, report_.constraints);
    objective_.box().append_rows(at_.x, report_.jacobian, report_.constraints);
    const Index count = report_.constraints.size();

    report_.feasible = true;
    for (Index i = 0; i < count; ++i) {
      double margin =
          tolerance_ * report_.jacobian.row(i).cwiseAbs().dot(size_) + tolerance_ * tolerance_;
      const double value = report_.constraints[i];
      const double plain =
          tolerance_ * (1 + report_.jacobian.row(i).cwiseAbs().dot(at_.x.cwiseAbs()));
      if (i < problem_.size() && std::abs(value) > plain && std::abs(value) <= margin &&
          !problem_.is_within_reach(at_.x, i, value, report_.jacobian.row(i)))
        margin = plain;
      if (held != nullptr && std::count(held->begin(), held->end(), i) == 0) {
        report_.others_broken = report_.others_broken || !(value <= margin);
        report_.active.push_back(false);
        continue;
      }
      const bool is_equality = i < problem_.equalities() || held != nullptr;
      report_.feasible = report_.feasible && (is_equality ? std::abs(value) : value) <= margin;
      report_.active.push_back(is_equality || value >= -margin);
      if (report_.active.back()) active_.push_back(i);
    }
  }

  // At a cusp, or where f's domain ends, an engine gives the slope from just beside the point.
  // There is none if values show a steeper one, as for sqrt(x y) at 0, or on a constraint a gentler
  // one, as for sqrt(x).
  void drop_missing_slopes() {
    const double noise = kEpsilon * std::abs(at_.f) / tolerance_;
    const auto quotient = [&](const Vector& way, double share) {
      const Point other = shifted(share * way);
      return other.x == at_.x ? kNaN : std::abs((other.f - at_.f) / share);
    };
    const double across = 2 * quotient(oblique_, tolerance_);
    if (across > 4 * report_.gradient.cwiseAbs().dot(oblique_) + 4 * noise &&
        across > quotient(oblique_, tol::kFarSample) && across > quotient(oblique_, 8 * tolerance_))
      report_.gradient.setConstant(kNaN);
    for (Index i = 0; i < n_ && !active_.empty(); ++i) {
      Vector way = size_[i] * Vector::Unit(n_, i);
      const bool ahead = std::isfinite(quotient(way, tolerance_));
      if (ahead == std::isfinite(quotient(way, -tolerance_))) continue;
      if (!ahead) way = -way;
      const double excess =
          std::abs(report_.gradient[i]) * size_[i] / 2 - quotient(way, tolerance_);
      if (excess > tol::kKinkJump * quotient(way, tol::kFarSample) + noise)
        report_.gradient[i] = kNaN;
    }
  }

  Point shifted(const Vector& step) const {
    Point point{at_.x + step};
    objective_.box().project(point.x);
    point.f = objective_.value(point.x);
    return point;
  }

  // How much the Lagrangian's gradient differs at another point. The bounds' part is constant.
  Vector gradient_change(const Point& other) const {
    if (!std::isfinite(other.f)) return Vector::Constant(n_, kNaN);
    Vector gradient(n_);
    objective_.gradient(other, gradient);
    const Matrix normals = problem_.jacobian(other.x, problem_.values(other.x)) -
                           report_.jacobian.topRows(problem_.size());
    return gradient - report_.gradient + transposed_times(normals, own_multipliers());
  }

  Vector own_multipliers() const { return report_.multipliers.head(problem_.size()); }

  // The sizes of the second derivatives, as far as they last through the tolerance. Beside a pole
  // they do not, and a huge one would excuse any gradient.
  Matrix steady_curvature() const {
    if (!report_.hessian.allFinite()) return Matrix::Zero(n_, n_);
    Matrix least = report_.hessian.cwiseAbs();
    // Usually it is no larger than what the gradient's change further off shows.
    if ((times(least, size_).array() <= variation_.array() / tol::kKinkJump).all()) return least;
    // It has to last only as far as it takes to cancel the residual.
    Vector reach = tolerance_ * times(least, size_);
    if (!active_.empty()) reach.setConstant(reach.maxCoeff());
    const double needed =
        (reach.array() > 0).select(report_.residual.cwiseAbs().cwiseQuotient(reach), 0).maxCoeff();
    const double share = std::min(tol::kSteadyReach * needed, 1.0);
    bool has_room = false;
    for (const double side : {tol::kSteadyReach, -tol::kSteadyReach}) {
      const Point other = shifted(side * share * tolerance_ * oblique_);
      if (!std::isfinite(other.f)) continue;
      const Matrix there = problem_.lagrangian_hessian(other, own_multipliers());
      has_room = has_room || there.allFinite();
      if (there.allFinite()) least = least.cwiseMin(there.cwiseAbs());
    }
    return (has_room ? share : 0) * least;
  }

  // The point stands for one nearby at which the binding constraints hold exactly. Near a cusp,
  // multipliers grow without limit on the way there, and at the cusp itself there are none.
  void check_multipliers() {
    const Matrix normals = rows_of(report_.jacobian, binding_);
    const Vector force = transposed_times(normals, rows_of(report_.multipliers, binding_));
    const double allowed = tol::kUnsteadyForce * force.lpNorm<Eigen::Infinity>();
    if (!report_.stationary || !report_.feasible || !(allowed > 0)) return;
    const Vector scale = unit_row_scale(normals);
    const Vector onto =
        least_squares(scale.asDiagonal() * normals,
                      -scale.cwiseProduct(rows_of(report_.constraints, binding_)), limiter_);
    const Point exact = shifted(onto);
    if (pulls_ && !(gradient_change(exact).norm() <= force.norm())) report_.stationary = false;
    if (problem_.size() == 0) return;
    // Rounding hides a double root within this share of x.
    const Vector rounded =
        4 * std::sqrt(kEpsilon) * at_.x.cwiseProduct(oblique_.cwiseQuotient(size_));
    for (const Vector& x : {exact.x, shifted(rounded).x}) {
      const Matrix turn =
          problem_.jacobian(x, problem_.values(x)) - report_.jacobian.topRows(problem_.size());
      // A normal that only turns, as at the tip of a cone, keeps its multiplier.
      const double change =
          std::abs((force + transposed_times(turn, own_multipliers())).norm() - force.norm());
      if (change > allowed && std::isfinite(change)) report_.stationary = report_.regular = false;
    }
    // Nor may the curvature that they bring excuse what they leave unbalanced.
    if (report_.residual.lpNorm<Eigen::Infinity>() <= allowed) return;
    if (tolerance_ * term_sizes(brought_, size_).maxCoeff() > allowed)
      report_.stationary = report_.regular = false;
  }

  void adopt(const Vector& active_multipliers) {
    report_.multipliers.setZero(report_.constraints.size());
    for (Index k = 0; k < active_multipliers.size(); ++k)
      report_.multipliers[active_[k]] = active_multipliers[k];
    report_.residual = report_.gradient + transposed_times(report_.jacobian, report_.multipliers);
    objective_.hessian(at_, report_.hessian);
    brought_ = problem_.constraint_hessian(at_.x, own_multipliers());
    report_.hessian += brought_;
    report_.hessian =
        (report_.hessian.array().abs() < tol::kCurvatureError * brought_.array().abs())
            .select(0, report_.hessian);

    const Vector ahead = gradient_change(shifted(tol::kFarSample * oblique_)).cwiseAbs();
    const Vector behind = gradient_change(shifted(-tol::kFarSample * oblique_)).cwiseAbs();
    variation_ = ahead.binaryExpr(behind, [](double a, double b) {
      const double least = a == 0 || b == 0 ? std::fmax(a, b) : std::fmin(a, b);
      return std::isfinite(least) ? least : 0;
    });
    allowance_ =
        tolerance_ * transposed_times(report_.jacobian.cwiseAbs(), report_.multipliers.cwiseAbs()) +
        (problem_.is_exact() ? tol::kGradientError : tol::kRoughGradientError) * variation_;
    if (!problem_.is_exact()) {
      problem_.stretch_differences(3);
      allowance_.array() +=
          gradient_change(at_).array().abs() + tol::kFirstDifferenceNoise * std::abs(at_.f);
      differencing_error_ = problem_.lagrangian_hessian(at_, own_multipliers()) - report_.hessian;
      problem_.stretch_differences(1);
    }
    allowance_ += tolerance_ * times(steady_curvature(), size_);
    // Projecting onto the constraints spreads the error of one variable over the others.
    if (!active_.empty()) allowance_.setConstant(allowance_.maxCoeff());
    report_.stationary = (report_.residual.cwiseAbs().array() <= allowance_.array()).all();
  }

  void first_order() {
    const Matrix normals = rows_of(report_.jacobian, active_);
    report_.regular = null_space(normals, limiter_).cols() == n_ - normals.rows();
    // Dependent gradients allow many multipliers, and the conditions ask only that one set works.
    if (!report_.regular)
      adopt(signed_multipliers(normals, report_.gradient, problem_.equalities(), limiter_));
    if (!report_.stationary) adopt(free_multipliers(normals, report_.gradient, limiter_));

    report_.complementary = true;
    for (const Index i : active_) {
      double& multiplier = report_.multipliers[i];
      const double force = multiplier * report_.jacobian.row(i).lpNorm<Eigen::Infinity>();
      const bool negligible = std::abs(force) <= allowance_[0];
      if (i < problem_.equalities() || !negligible) binding_.push_back(i);
      if (i < problem_.equalities()) continue;
      if (negligible) {
        multiplier = std::max(multiplier, 0.0);
        continue;
      }
      (force > 0 ? pushes_ : pulls_) = true;
      report_.complementary =
          report_.complementary &&
          (report_.constraints[i] <= 0 ||
           report_.constraints[i] <=
               tolerance_ * (report_.jacobian.row(i).cwiseAbs().dot(size_) + tolerance_));
    }
    report_.signs_right = !pulls_;
    check_multipliers();

    near_ = {shifted(tolerance_ * oblique_), shifted(-tolerance_ * oblique_)};
    for (const Point& other : near_) {
      const Vector expected = 10 * term_sizes(report_.hessian, other.x - at_.x);
      const Vector jump =
          gradient_change(other).cwiseAbs() - expected - allowance_ - tol::kKinkJump * variation_;
      // The derivatives of a branch know nothing of a jump in f itself.
      const Vector way = (other.x - at_.x).cwiseAbs();
      const double foreseen = (10 * report_.gradient.cwiseAbs() + expected).dot(way) +
                              tol::kKinkJump * variation_.dot(size_) +
                              claims::kJumpHeight * std::abs(at_.f);
      if (std::isfinite(other.f) && std::abs(other.f - at_.f) > foreseen &&
          objective_.trust() == Trust::Branched)
        report_.smooth = false;
      // A jump that is small beside the residual cannot make the point stationary.
      if (jump.maxCoeff() > 0 && jump.maxCoeff() > report_.residual.lpNorm<Eigen::Infinity>() / 2)
        report_.smooth = false;
    }
  }

  struct Inertia {
    Index rising = 0;
    Index falling = 0;
  };

  // Curvature counts only if it outweighs its own error and its change within the tolerance.
  Inertia inertia(const Matrix& basis) {
    Inertia counts;
    if (basis.cols() == 0) return counts;
    if (changes_.empty()) {
      for (const Point& other : near_) {
        if (std::isfinite(other.f))
          changes_.emplace_back(problem_.lagrangian_hessian(other, own_multipliers()) -
                                report_.hessian);
      }
    }
    const Matrix scaled =
        basis * unit_diagonal_scale(restricted_to(basis, report_.hessian, limiter_)).asDiagonal();
    const Spectrum spectrum =
        symmetric_spectrum(restricted_to(scaled, report_.hessian, limiter_), limiter_);
    const Matrix directions = product(scaled, spectrum.vectors, limiter_);
    const Matrix magnitudes = report_.hessian.cwiseAbs();
    for (Index k = 0; k < basis.cols(); ++k) {
      limiter_.tick(magnitudes.size());
      const double length = directions.col(k).cwiseQuotient(size_).lpNorm<Eigen::Infinity>();
      const Vector v = directions.col(k) / length;
      const double curvature = spectrum.values[k] / (length * length);
      double doubt =
          error_share_ * (v.cwiseAbs().dot(times(magnitudes, v.cwiseAbs()) + variation_));
      if (!problem_.is_exact())
        doubt += std::abs(v.dot(times(differencing_error_, v))) +
                 tol::kSecondDifferenceNoise * std::abs(at_.f);
      // The multipliers are no more exact than the point.
      doubt += tolerance_ * std::abs(v.dot(times(brought_, v)));
      for (const Matrix& change : changes_) doubt += std::abs(v.dot(times(change, v)));
      counts.rising += curvature > doubt ? 1 : 0;
      counts.falling += curvature < -doubt ? 1 : 0;
    }
    return counts;
  }

  void second_order() {
    report_.tangent = null_space(rows_of(report_.jacobian, binding_), limiter_);
    const Index count = report_.tangent.cols();
    if (count == 0) return;
    const Matrix reduced = restricted_to(report_.tangent, report_.hessian, limiter_);
    report_.eigenvalues = symmetric_spectrum(reduced, limiter_).values;
    report_.minors.resize(count <= kMostMinors ? count : 0);
    for (Index k = 0; k < report_.minors.size(); ++k)
      report_.minors[k] = determinant(reduced.topLeftCorner(k + 1, k + 1));
    const Inertia counts = inertia(report_.tangent);
    report_.rising = counts.rising;
    report_.falling = counts.falling;
  }

  // Sufficient conditions look along all that the binding constraints allow, and necessary ones
  // only along what every active constraint does.
  PointType conclude() {
    const Index count = report_.tangent.cols();
    if (!pulls_ && report_.rising == count) return PointType::Minimum;
    if (!pushes_ && report_.falling == count) return PointType::Maximum;
    if (!report_.regular) return PointType::Inconclusive;
    const Inertia sure = active_.size() == binding_.size()
                             ? Inertia{report_.rising, report_.falling}
                             : inertia(null_space(rows_of(report_.jacobian, active_), limiter_));
    return (pushes_ || sure.rising > 0) && (pulls_ || sure.falling > 0) ? PointType::Saddle
                                                                        : PointType::Inconclusive;
  }

  Constrained& problem_;
  Objective& objective_;
  Limiter& limiter_;
  const Point& at_;
  Index n_;
  double tolerance_;
  double error_share_;
  Vector size_;
  Vector oblique_;
  Optimality report_;
  std::vector<Index> active_;
  std::vector<Index> binding_;  // the equalities, and the inequalities with a multiplier
  bool pushes_ = false;         // some inequality has a positive multiplier
  bool pulls_ = false;          // or a negative one
  Vector variation_;
  Vector allowance_;
  Matrix brought_;  // the constraints' part of the Lagrangian's Hessian
  Matrix differencing_error_;
  std::array<Point, 2> near_;
  std::vector<Matrix> changes_;
};

}  // namespace

const char* type_name(PointType type, bool maximizing) {
  static constexpr std::array<const char*, 5> kNames = {"minimum", "maximum", "saddle",
                                                        "not_stationary", "inconclusive"};
  const auto position = static_cast<std::size_t>(type);
  return kNames.at(maximizing && position < 2 ? 1 - position : position);
}

Optimality examine(Constrained& problem, const Point& at, double tolerance, const ByHand* by_hand) {
  return Examiner(problem, at, tolerance).run(by_hand);
}

}  // namespace optimlab
