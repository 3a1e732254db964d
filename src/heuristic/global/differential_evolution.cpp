#include <numeric>

#include "heuristic/global/explorer.h"

namespace optimlab::heuristic {

namespace {

// Tanabe and Fukunaga's L-SHADE in the unit cube: the step factor and the crossover rate follow
// recent successes, and the population shrinks as its evaluations are spent. Each run gets twice
// as many as the last.
class DifferentialEvolution final : public Explorer {
 public:
  explicit DifferentialEvolution(const Expedition& expedition)
      : Explorer(expedition), budget_(200 * static_cast<double>(n_ + 1)) {}

  void explore() override {
    if (size_ == 0) return found();
    if (spent_ >= budget_ || has_gathered()) return finish();
    trials_.resize(n_, size_);
    points_.resize(n_, size_);
    tried_.resize(size_);
    for (Index j = 0; j < size_; ++j) conceive(j);
    assess(trials_);
    select();
    const double left = std::max(0.0, 1 - spent_ / budget_);
    rank(kFewest +
         static_cast<Index>(std::round(left * static_cast<double>(first_size_ - kFewest))));
  }

 private:
  static constexpr Index kFewest = 5;
  static constexpr std::size_t kRemembered = 6;

  struct Rates {
    double factor = 0.5;
    double crossover = 0.5;
  };

  void found() {
    const double wanted = std::sqrt(budget_ * static_cast<double>(n_ + 4)) / 8;
    size_ =
        std::min(std::max<Index>(static_cast<Index>(std::min(wanted, 1e6)), 12), most_members());
    const Index given =
        runs_++ == 0 && initial_population_.cols() > 1 ? initial_population_.cols() : 0;
    first_size_ = size_ = std::max(size_, given);
    units_.resize(n_, size_);
    points_.resize(n_, size_);
    for (Index j = 0; j < size_; ++j) {
      space_.tick_point(limiter());
      for (Index i = 0; i < n_; ++i) units_(i, j) = random_.uniform();
      if (j < given) space_.to_unit(initial_population_.col(j).data(), units_.col(j).data());
      space_.from_unit(units_.col(j).data(), points_.col(j).data());
    }
    spent_ = 0;
    assess(units_);
    members_ = scores_;
    retired_.resize(n_, size_);
    retirements_ = 0;
    remembered_.fill(Rates());
    rank(size_);
  }

  void assess(Matrix& units) {
    scorer_.score(points_, size_, scores_);
    spent_ += static_cast<double>(size_);
    for (Index j = 0; scorer_.moves_points() && j < size_; ++j)
      space_.to_unit(points_.col(j).data(), units.col(j).data());
  }

  // Puts the members in order, and keeps the best.
  void rank(Index kept) {
    order_.resize(size_);
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(),
                     [this](Index a, Index b) { return is_ahead(members_[a], members_[b]); });
    size_ = std::min(kept, size_);
    trials_.resize(n_, size_);
    std::vector<Score> sorted(size_);
    for (Index j = 0; j < size_; ++j) {
      trials_.col(j) = units_.col(order_[j]);
      sorted[j] = members_[order_[j]];
    }
    units_.swap(trials_);
    members_.swap(sorted);
  }

  bool has_gathered() const {
    const Merit best = standing(members_.front());
    const Merit worst = standing(members_.back());
    return best.first == worst.first &&
           worst.second - best.second <= kLevelValues * std::abs(best.second);
  }

  void finish() {
    Candidate best{Vector(n_), {}};
    space_.from_unit(units_.col(0).data(), best.x.data());
    best.score = scorer_.score(best.x);
    descender_.finish(best);
    yield(best);
    budget_ = std::min(spent_ < budget_ / 2 ? 1.3 * budget_ : 2 * budget_, 1e12);
    size_ = 0;
  }

  Rates draw_rates() {
    constexpr double kPi = 3.141592653589793;
    const Rates& usual = remembered_.at(random_.below(kRemembered));
    double factor = 0;
    while (!(factor > 0)) factor = usual.factor + 0.1 * std::tan(kPi * (random_.uniform() - 0.5));
    return {std::min(factor, 1.0), std::clamp(usual.crossover + 0.1 * random_.normal(), 0.0, 1.0)};
  }

  // Towards one of the best members, plus the difference of two others.
  void conceive(Index j) {
    space_.tick_point(limiter());
    const Rates rates = tried_[j] = draw_rates();
    const Index guide = random_.below(std::max<Index>(2, size_ / 7));
    const Index first = random_.below_except(size_, j);
    const Index second = random_.below_except(size_ + std::min(retirements_, size_), first);
    const double* other =
        second < size_ ? units_.col(second).data() : retired_.col(second - size_).data();
    const Index certain = random_.below(n_);
    for (Index i = 0; i < n_; ++i) {
      const double own = units_(i, j);
      double unit = own;
      if (i == certain || random_.chance(rates.crossover))
        unit += rates.factor * (units_(i, guide) - own + units_(i, first) - other[i]);
      trials_(i, j) = unit < 0 ? own / 2 : unit > 1 ? (own + 1) / 2 : unit;
    }
    space_.from_unit(trials_.col(j).data(), points_.col(j).data());
  }

  void select() {
    double weights = 0;
    double factors = 0;
    double squared_factors = 0;
    double crossovers = 0;
    for (Index j = 0; j < size_; ++j) {
      const Merit own = standing(members_[j]);
      const Merit trial = standing(scores_[j]);
      if (own < trial) continue;
      if (trial < own) {
        const double gain = own.first == trial.first ? own.second - trial.second : 0;
        weights += gain;
        factors += gain * tried_[j].factor;
        squared_factors += gain * tried_[j].factor * tried_[j].factor;
        crossovers += gain * tried_[j].crossover;
        retired_.col(retirements_ < size_ ? retirements_ : random_.below(size_)) = units_.col(j);
        ++retirements_;
      }
      units_.col(j) = trials_.col(j);
      members_[j] = scores_[j];
    }
    if (std::isnormal(weights) && std::isnormal(factors))
      remembered_.at(lessons_++ % kRemembered) = {squared_factors / factors, crossovers / weights};
  }

  double budget_;
  double spent_ = 0;
  Index runs_ = 0;
  Index size_ = 0;
  Index first_size_ = 0;
  Matrix units_;
  Matrix trials_;
  Matrix retired_;  // parents that lost, which keep the differences varied
  Index retirements_ = 0;
  std::vector<Score> members_;
  std::vector<Index> order_;
  std::vector<Rates> tried_;
  std::array<Rates, kRemembered> remembered_;
  std::size_t lessons_ = 0;
};

}  // namespace

std::unique_ptr<Explorer> differential_evolution(const Expedition& expedition) {
  return std::make_unique<DifferentialEvolution>(expedition);
}

}  // namespace optimlab::heuristic
