#include "heuristic/distribution.h"
#include "heuristic/global/explorer.h"

namespace optimlab::heuristic {

namespace {

// Runs of CMA-ES over the whole box, with ever larger populations. Between them come runs with a
// small one near the leader, which follow kinks and ridges where a descent stops.
class RestartedAdaptation final : public Explorer {
 public:
  explicit RestartedAdaptation(const Expedition& expedition)
      : Explorer(expedition),
        distribution_(space_, random_, limiter()),
        fewest_(4 + static_cast<Index>(3 * std::log(static_cast<double>(n_)))),
        wide_size_(fewest_) {}

  void explore() override {
    if (size_ == 0) begin();
    if (spent_) return finish();
    distribution_.sample(points_);
    scorer_.score(points_, size_, scores_);
    if (scorer_.cut_short()) return;
    (is_near_ ? near_samples_ : wide_samples_) += size_;
    scorer_.rank(scores_, order_);
    for (Index j = 0; j < size_; ++j) {
      if (best_.x.size() == 0 || is_ahead(scores_[j], best_.score))
        best_ = {points_.col(j), scores_[j]};
    }
    spent_ = !distribution_.update(scorer_, scores_, order_) || has_chosen_basin();
    scorer_.adapt(scores_[order_[0]], 1.2, 1.05);
  }

 private:
  // Only a run that may take the lead is worth its last digits.
  bool has_chosen_basin() const {
    const Score& first = scores_[order_.front()];
    const Score& last = scores_[order_.back()];
    if (!first.feasible() || !last.feasible() || !descender_.can_descend()) return false;
    const double spread = last.f - first.f;
    const double lack = best_.score.f - leader_.score.f;
    return distribution_.longest_step() < kChosenBasin && spread < kHopelessGain * lack;
  }

  void begin() {
    Vector mean(n_);
    is_near_ = 4 * near_samples_ < wide_samples_;
    if (is_near_) {
      size_ = fewest_ * (1 + random_.below(2));
      space_.to_unit(leader_.x.data(), mean.data());
    } else {
      size_ = wide_size_ = std::min(2 * wide_size_, std::max(most_members(), fewest_));
      for (Index i = 0; i < n_; ++i) mean[i] = random_.uniform(0.2, 0.8);
    }
    distribution_.begin(mean, is_near_ ? 0.1 * std::pow(0.01, random_.uniform()) : 0.25, size_,
                        size_ / 2);
    best_ = {};
    spent_ = false;
  }

  void finish() {
    descender_.finish(best_);
    yield(best_);
    size_ = 0;
  }

  Distribution distribution_;
  Index fewest_;
  Index wide_size_;
  Index size_ = 0;
  Index near_samples_ = 0;
  Index wide_samples_ = 0;
  bool is_near_ = false;
  bool spent_ = false;
  Candidate best_;
  std::vector<Index> order_;
};

}  // namespace

std::unique_ptr<Explorer> restarted_adaptation(const Expedition& expedition) {
  return std::make_unique<RestartedAdaptation>(expedition);
}

}  // namespace optimlab::heuristic
