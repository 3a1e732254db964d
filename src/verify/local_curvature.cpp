#include "verify/local_curvature.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/factorizations.h"
#include "core/status.h"
#include "core/tolerances.h"
#include "verify/curvature.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

constexpr Index kMostVariablesWithGradient = 300;
constexpr Index kMostVariablesWithoutGradient = 60;

class Surveyor {
 public:
  Surveyor(Objective& objective, const Point& at)
      : objective_(objective),
        at_(at),
        size_(at.x.size()),
        noise_(tol::kLongRounding * std::abs(at.f)) {
    for (Index i = 0; i < size_.size(); ++i) size_[i] = objective.magnitude(at.x, i);
  }

  const Vector& size() const { return size_; }

  // The largest change that a step makes, as a share of the variable's size.
  double share(const Vector& step) const {
    return step.cwiseQuotient(size_).lpNorm<Eigen::Infinity>();
  }

  // The change in f over a step: zero within rounding, NaN outside the box.
  double rise(const Vector& step) {
    const Vector probe = at_.x + step;
    if (!objective_.box().contains(probe)) return kNaN;
    const double f = objective_.value(probe);
    if (std::abs(f - at_.f) <= noise_) return 0;
    if (std::isfinite(f) && f < (lowest_ ? lowest_->f : at_.f)) lowest_ = Point{probe, f};
    return f - at_.f;
  }

  const std::optional<Point>& lowest() const { return lowest_; }

  bool falls_far_beyond(const Vector& step, double promise) {
    if (!(promise > noise_) || share(step) < tol::kLastDigits) return false;
    const double model_fall = -promise / 2;
    return rise(step) < 0 && rise(claims::kOvershoot / 8 * step) < model_fall &&
           rise(claims::kOvershoot * step) < model_fall;
  }

 private:
  Objective& objective_;
  const Point& at_;
  Vector size_;
  double noise_;
  std::optional<Point> lowest_;
};

// Counts of the principal directions along which f behaves each way.
struct Tally {
  Index up = 0;
  Index down = 0;
  Index level = 0;
  Index inflected = 0;

  Shape shape(Index directions) const {
    if (down == directions) return Shape::Maximum;
    if (down > 0 || inflected > 0) return Shape::Saddle;
    return level == directions ? Shape::Flat : Shape::Minimum;
  }
};

LocalCurvature survey_along_gradient(Surveyor& surveyor, const Vector& gradient) {
  const bool level = gradient.isZero(0);
  Vector direction = level ? surveyor.size() : Vector(-gradient);
  direction *= claims::kSurveyShare / surveyor.share(direction);
  const double ahead = surveyor.rise(direction);
  const double behind = surveyor.rise(-direction);
  if (ahead == 0 && behind == 0) return {Shape::Flat, true};
  if (ahead < 0 && (level || behind < 0)) return {Shape::Saddle, true};
  if (surveyor.falls_far_beyond(direction, -gradient.dot(direction))) return {Shape::Slope, false};
  return {Shape::Minimum, !(ahead < 0)};
}

LocalCurvature survey_by_curvature(Surveyor& surveyor, const Matrix& hessian, const Vector& slope,
                                   const std::vector<Index>& free, Limiter& limiter) {
  const Index n = slope.size();
  // With a unit diagonal the signs of the eigenvalues no longer depend on the variables' units.
  const Vector scale = unit_diagonal_scale(hessian);
  const Spectrum spectrum =
      symmetric_spectrum(scale.asDiagonal() * hessian * scale.asDiagonal(), limiter);
  const auto directions = static_cast<Index>(free.size());
  Tally tally;
  Vector newton_step = Vector::Zero(n);
  for (Index k = 0; k < directions; ++k) {
    Vector direction = Vector::Zero(n);
    for (Index i = 0; i < directions; ++i) direction[free[i]] = scale[i] * spectrum.vectors(i, k);
    const double curvature = spectrum.values[k];
    const double along = slope.dot(direction);
    const double reach = claims::kSurveyShare / surveyor.share(direction);
    if (along != 0) {
      newton_step -= std::clamp(along / std::abs(curvature), -reach / claims::kSurveyShare,
                                reach / claims::kSurveyShare) *
                     direction;
    }
    if (curvature > claims::kClearCurvature) {
      ++tally.up;
      continue;
    }
    // Differenced curvature can be noise, so f itself has to confirm it.
    const double ahead = surveyor.rise(reach * direction);
    const double behind = surveyor.rise(-reach * direction);
    const bool falls = ahead < 0 || behind < 0;
    if (ahead == 0 && behind == 0) {
      ++tally.level;
    } else if ((ahead < 0 && behind < 0) || (falls && curvature < -claims::kClearCurvature)) {
      ++tally.down;
    } else if (falls && along == 0) {
      ++tally.inflected;
    }
  }

  LocalCurvature local_curvature{tally.shape(directions),
                                 surveyor.share(newton_step) < claims::kNegligibleStep,
                                 tally.level > 0};
  const bool curves_down =
      local_curvature.shape == Shape::Maximum || local_curvature.shape == Shape::Saddle;
  if (curves_down && surveyor.share(newton_step) > claims::kSurveyShare)
    local_curvature.shape = Shape::Slope;
  if (local_curvature.shape == Shape::Minimum &&
      surveyor.falls_far_beyond(newton_step, -slope.dot(newton_step))) {
    local_curvature.shape = Shape::Slope;
  }
  return local_curvature;
}

}  // namespace

bool affords_hessian(const Objective& objective, Index variables) {
  return variables <=
         (objective.has_gradient() ? kMostVariablesWithGradient : kMostVariablesWithoutGradient);
}

LocalCurvature survey(Objective& objective, const Point& at, const Vector& gradient,
                      const Matrix* known_hessian) {
  const std::vector<Index> free = free_variables(objective.box(), at.x, gradient);
  if (free.empty()) return {Shape::Minimum, true};
  Vector slope = gradient;
  objective.box().drop_held(at.x, slope);
  Matrix hessian;
  if (known_hessian != nullptr) {
    hessian = submatrix(*known_hessian, free);
  } else if (affords_hessian(objective, at.x.size())) {
    objective.hessian(at, hessian);
    hessian = submatrix(hessian, free);
  }
  Surveyor surveyor(objective, at);
  LocalCurvature local_curvature =
      hessian.size() > 0 && hessian.allFinite()
          ? survey_by_curvature(surveyor, hessian, slope, free, objective.limiter())
          : survey_along_gradient(surveyor, slope);
  local_curvature.lower = surveyor.lowest();
  return local_curvature;
}

std::string brief_point(const Vector& x) {
  constexpr Index kMostShown = 4;
  std::string text;
  for (Index i = 0; i < std::min(x.size(), kMostShown); ++i)
    text += (i > 0 ? ", " : "") + brief(x[i]);
  return x.size() == 1 ? "x = " + text : "x = (" + text + (x.size() > kMostShown ? ", ...)" : ")");
}

std::string describe(Shape shape, bool maximizing) {
  const std::string wanted = maximizing ? "maximum" : "minimum";
  const std::string opposite = maximizing ? "minimum" : "maximum";
  switch (shape) {
    case Shape::Maximum:
      return "the point reached is a local " + opposite + ", not a " + wanted +
             "; try another start, or " + sign_advice(maximizing);
    case Shape::Saddle:
      return "the point reached is a saddle point, not a " + wanted + "; try another start";
    case Shape::Flat:
      return "f is flat here, so its gradient shows no way on; try another start, or "
             "`simulated_annealing()`, which needs no gradient";
    case Shape::Slope:
      return "progress is slow here, but f keeps improving further on, so this is not a " + wanted +
             "; try longer steps or a tighter tolerance";
    case Shape::Minimum:
      break;
  }
  return "the point reached is a local " + wanted;
}

}  // namespace optimlab
