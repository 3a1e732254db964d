#include "heuristic/distribution.h"

#include <algorithm>

#include "core/factorizations.h"
#include "heuristic/population.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

namespace {
// Beyond this a full matrix takes too long to learn and to factorise, so only its diagonal is.
constexpr Index kMostCorrelated = 200;
}  // namespace

Distribution::Rates::Rates(double n, Index offspring, Index parents, bool diagonal)
    : weights(offspring) {
  for (Index j = 0; j < offspring; ++j) {
    weights[j] = std::log((static_cast<double>(parents) + 0.5) / static_cast<double>(j + 1));
  }
  auto good = weights.head(parents);
  auto bad = weights.tail(offspring - parents);
  good /= good.sum();
  mass = 1 / good.squaredNorm();
  step_path = (mass + 2) / (n + mass + 5);
  damping = 1 + step_path + 2 * std::max(0.0, std::sqrt((mass - 1) / (n + 1)) - 1);
  shape_path = (4 + mass / n) / (n + 4 + 2 * mass / n);
  const double haste = diagonal ? (n + 2) / 3 : 1;
  rank_one = haste * 2 / ((n + 1.3) * (n + 1.3) + mass);
  rank_mu =
      std::min(1 - rank_one, haste * 2 * (mass - 1.75 + 1 / mass) / ((n + 2) * (n + 2) + mass));
  bad /= -bad.sum();
  bad *= std::min({1 + rank_one / rank_mu, 1 + 2 / bad.squaredNorm() / (mass + 2),
                   (1 - rank_one - rank_mu) / (n * rank_mu)});
}

Distribution::Distribution(const Space& space, Generator& random, Limiter& limiter)
    : space_(space),
      random_(random),
      limiter_(limiter),
      n_(space.size()),
      diagonal_(n_ > kMostCorrelated) {}

void Distribution::begin(const Vector& mean, double sigma, Index offspring, Index parents) {
  rates_ = Rates(static_cast<double>(n_), offspring, parents, diagonal_);
  offspring_ = offspring;
  mean_ = mean;
  sigma_ = sigma;
  step_path_.setZero(n_);
  shape_path_.setZero(n_);
  lengths_.setOnes(n_);
  if (diagonal_) {
    covariance_.setOnes(n_, 1);
  } else {
    axes_ = covariance_.setIdentity(n_, n_);
  }
  normals_.resize(n_, offspring_);
  generation_ = factorised_at_ = progress_at_ = flat_generations_ = 0;
  best_median_ = Score();
}

void Distribution::sample(Matrix& points) {
  ++generation_;
  for (Index j = 0; j < normals_.cols(); ++j) {
    space_.tick_point(limiter_);
    for (Index i = 0; i < n_; ++i) normals_(i, j) = random_.normal();
  }
  units_ = lengths_.asDiagonal() * normals_;
  if (diagonal_) {
    moves_ = units_;
  } else {
    moves_.noalias() = axes_ * units_;
  }
  units_ = (sigma_ * moves_).colwise() + mean_;
  decode_folded(space_, units_, points, limiter_);
}

Matrix Distribution::covariance() const {
  const Matrix stretched = axes_ * lengths_.cwiseAbs2().asDiagonal();
  return stretched * axes_.transpose();
}

bool Distribution::update(const Scorer& scorer, const std::vector<Score>& scores,
                          const std::vector<Index>& order) {
  learn(order);
  if (scorer.projection() != nullptr) project_mean(*scorer.projection());
  return factorise() && !has_settled(scorer, scores, order);
}

void Distribution::learn(const std::vector<Index>& order) {
  const auto n = static_cast<double>(n_);
  const Rates& r = rates_;
  shift_.setZero(n_);
  whitened_.setZero(n_);
  weighted_.resize(n_, offspring_);
  for (Index rank = 0; rank < offspring_; ++rank) {
    space_.tick_point(limiter_);
    const Index j = order[rank];
    double weight = r.weights[rank];
    if (weight > 0) {
      shift_ += weight * moves_.col(j);
      whitened_ += weight * normals_.col(j);
    } else {
      weight *= n / normals_.col(j).squaredNorm();
    }
    weighted_.col(j) = r.rank_mu * weight * moves_.col(j);
  }
  mean_ += sigma_ * shift_;
  if (!diagonal_) whitened_ = times(axes_, whitened_);

  const auto gain = [&](double rate) { return std::sqrt(rate * (2 - rate) * r.mass); };
  step_path_ = (1 - r.step_path) * step_path_ + gain(r.step_path) * whitened_;
  const double stride = step_path_.norm() / (std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
  const double warm = 1 - std::pow(1 - r.step_path, 2 * static_cast<double>(generation_));
  // While the step size is still catching up, the path would stretch the matrix too fast.
  const bool steady = stride / std::sqrt(warm) < 1.4 + 2 / (n + 1);
  shape_path_ = (1 - r.shape_path) * shape_path_ + (steady ? gain(r.shape_path) : 0) * shift_;

  covariance_ *= 1 - r.rank_one * (steady ? 1 : 1 - r.shape_path * (2 - r.shape_path)) -
                 r.rank_mu * r.weights.sum();
  if (diagonal_) {
    covariance_ +=
        r.rank_one * shape_path_.cwiseAbs2() + weighted_.cwiseProduct(moves_).rowwise().sum();
  } else {
    for (Index i = 0; i < n_; ++i) covariance_.col(i) += r.rank_one * shape_path_[i] * shape_path_;
    covariance_.noalias() += weighted_ * moves_.transpose();
  }
  sigma_ *= std::exp(std::min(1.0, r.step_path / r.damping * (stride - 1)));
  sigma_ = std::min(sigma_, 1 / lengths_.maxCoeff());
}

// Left to drift away from the equalities, the mean would reach where every sample is projected onto
// the same bound, and f cannot tell how to get back.
void Distribution::project_mean(Projection& projection) {
  Matrix decoded;
  decode_folded(space_, mean_, decoded, limiter_);
  Vector point = decoded;
  projection.onto_equalities(point);
  Vector unit(n_);
  space_.to_unit(point.data(), unit.data());
  bool trapped = false;
  for (Index i = 0; i < n_; ++i) {
    const bool on_bound = point[i] == space_.lower[i] || point[i] == space_.upper[i];
    trapped |= on_bound && std::abs(point[i] - decoded(i, 0)) > longest_step() * space_.width(i);
  }
  for (Index i = 0; trapped && i < n_; ++i) {
    if (point[i] != decoded(i, 0)) mean_[i] = unfolded(unit[i]);
  }
}

// The matrix changes slowly, so its axes are renewed only now and then.
bool Distribution::factorise() {
  if (diagonal_) {
    lengths_ = covariance_.col(0).cwiseSqrt();
  } else if (static_cast<double>((generation_ - factorised_at_) * n_) *
                 (rates_.rank_one + rates_.rank_mu) >=
             1) {
    factorised_at_ = generation_;
    Spectrum spectrum = symmetric_spectrum(covariance_, limiter_);
    axes_ = std::move(spectrum.vectors);
    lengths_ = spectrum.values.cwiseSqrt();
  }
  if (!diagonal_) limiter_.tick(n_ * n_ * offspring_);
  return all_finite(lengths_) && lengths_.minCoeff() > kLeastAxisRatio * lengths_.maxCoeff();
}

bool Distribution::has_settled(const Scorer& scorer, const std::vector<Score>& scores,
                               const std::vector<Index>& order) {
  const Score& median = scores[order[offspring_ / 2]];
  if (scorer.better(median, best_median_)) {
    best_median_ = median;
    progress_at_ = generation_;
  }
  const Merit best = scorer.merit(scores[order[0]]);
  const Merit middle = scorer.merit(median);
  const bool flat = best.first == middle.first &&
                    middle.second - best.second <= kLevelValues * std::abs(best.second);
  flat_generations_ = flat ? flat_generations_ + 1 : 0;
  return flat_generations_ >= kMostFlatGenerations || sigma_ * lengths_.maxCoeff() < kLeastSigma ||
         generation_ - progress_at_ > 100 + 100 * n_ / offspring_;
}

}  // namespace optimlab::heuristic
