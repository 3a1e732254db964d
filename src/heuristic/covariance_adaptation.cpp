#include "heuristic/distribution.h"
#include "heuristic/population.h"

namespace optimlab::heuristic {

namespace {

// CMA-ES in the unit cube. Each restart doubles the population, which smooths out local optima.
class CovarianceAdaptation final : public Search {
 public:
  CovarianceAdaptation(const Context& context, const StrategySettings& settings)
      : Search(context, {"mean_k", "sigma_k", "restart_k"}),
        settings_(settings),
        n_(space_.size()),
        distribution_(space_, random_, limiter()),
        first_mean_(n_) {
    space_.to_unit(start_.data(), first_mean_.data());
    begin();
  }

 private:
  void begin() {
    distribution_.begin(first_mean_, settings_.sigma, settings_.offspring, settings_.parents);
    spent_ = false;
  }

  void restart() {
    if (restarts_ >= settings_.restarts) {
      throw Halt{{Status::Stopped,
                  "The population settled and no restart is left; the point may be only a local "
                  "optimum."}};
    }
    ++restarts_;
    if (settings_.offspring < 2048 && settings_.offspring * n_ < 1000000) {
      settings_.offspring *= 2;
      settings_.parents *= 2;
    }
    for (Index i = 0; i < n_; ++i) first_mean_[i] = random_.uniform(0.1, 0.9);
    begin();
  }

  Step advance(Point& next) override {
    if (spent_) restart();
    if (steps_ == 1 && initial_population_.cols() > 0) return found(next);
    distribution_.sample(points_);
    if (working().open()) note_distribution();
    scorer_.score(points_, settings_.offspring, scores_);
    scorer_.rank(scores_, order_);
    note(1, distribution_.longest_step());
    note(2, restarts_);
    if (!scorer_.cut_short()) spent_ = !distribution_.update(scorer_, scores_, order_);
    if (working().open()) note_selection();
    scorer_.adapt(scores_[order_[0]], 1.2, 1.05);
    return show_generation(points_, scores_, next);
  }

  // Given members are no sample of the distribution, so they only say where it starts.
  Step found(Point& next) {
    points_ = initial_population_;
    scorer_.score(points_, points_.cols(), scores_);
    scorer_.rank(scores_, order_);
    space_.to_unit(points_.col(order_[0]).data(), first_mean_.data());
    begin();
    note(1, settings_.sigma);
    note(2, 0);
    return show_generation(points_, scores_, next);
  }

  // In the unit cube, before it is folded into the box.
  void note_distribution() {
    working().note_vector("mean", distribution_.mean());
    working().note("sigma", distribution_.sigma());
    working().note("restarts", restarts_);
    if (!distribution_.is_diagonal())
      working().note_columns("covariance", distribution_.covariance());
  }

  void note_selection() {
    for (Index rank = 0; rank < settings_.parents; ++rank) {
      working().note_row("weights",
                         {static_cast<double>(order_[rank] + 1), distribution_.weight(rank)});
    }
    working().note_vector("next_mean", distribution_.mean());
    working().note("next_sigma", distribution_.sigma());
  }

  StrategySettings settings_;
  Index n_;
  Distribution distribution_;
  Vector first_mean_;
  Matrix points_;
  std::vector<Score> scores_;
  std::vector<Index> order_;
  bool spent_ = false;
  double restarts_ = 0;
};

}  // namespace

std::unique_ptr<Search> covariance_adaptation(const Context& context,
                                              const StrategySettings& settings) {
  return std::make_unique<CovarianceAdaptation>(context, settings);
}

}  // namespace optimlab::heuristic
