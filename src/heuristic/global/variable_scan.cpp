#include "heuristic/global/explorer.h"

namespace optimlab::heuristic {

namespace {

// Searches the whole range of one variable at a time: on a grid, and then in its best dips. That
// solves a sum of functions of single variables, however rough each is.
class VariableScan final : public Explorer {
 public:
  using Explorer::Explorer;

  void explore() override {
    if (variable_ == 0) begin_sweep();
    if (space_.width(variable_) > 0) scan();
    if (++variable_ == n_) {
      variable_ = 0;
      descender_.descend(at_, 1 / static_cast<double>(4 * grid_));
    }
    yield(at_);
  }

 private:
  static constexpr Index kCoarsest = 16;
  static constexpr Index kFinest = 512;
  static constexpr int kSections = 7;

  struct Sample {
    double at;
    Score score;
  };

  // A sweep that gained is followed by another. Otherwise the grid gets finer, and the sweeps start
  // in turn from the leader and from a random point.
  void begin_sweep() {
    const bool gained = is_ahead(at_.score, before_) && !is_level(at_.score, before_, 0);
    if (!gained) {
      if (at_.x.size() > 0)
        grid_ = 2 * grid_ > std::min(kFinest, most_members()) ? kCoarsest : 2 * grid_;
      at_ = ++starts_ > 3 && random_.chance(0.5) ? random_candidate() : leader_;
    }
    before_ = at_.score;
  }

  double settled(double value) const {
    return std::clamp(space_.is_whole(variable_) ? std::round(value) : value,
                      space_.lower[variable_], space_.upper[variable_]);
  }

  void scan() {
    const Index i = variable_;
    const bool exhaustive = space_.is_whole(i) && space_.width(i) < static_cast<double>(grid_);
    const Index count = exhaustive ? static_cast<Index>(space_.width(i)) + 1 : grid_;
    const double spacing = exhaustive ? 1 : space_.width(i) / static_cast<double>(count);
    const double offset = exhaustive ? 0 : random_.uniform();
    const auto place = [&](Index j) {
      return settled(space_.lower[i] + (static_cast<double>(j) + offset) * spacing);
    };
    base_ = at_.x;
    line_ = base_.replicate(1, count);
    limiter().tick(line_.size());
    for (Index j = 0; j < count; ++j) line_(i, j) = place(j);
    scorer_.score(line_, count, values_);
    dips_.clear();
    for (Index j = 0; j < count; ++j) {
      if (is_ahead(values_[j], at_.score)) at_ = {line_.col(j), values_[j]};
      const bool dips = (j == 0 || is_ahead(values_[j], values_[j - 1])) &&
                        (j + 1 == count || !is_ahead(values_[j + 1], values_[j]));
      if (dips) dips_.push_back({place(j), values_[j]});
    }
    if (exhaustive || scorer_.cut_short()) return;
    std::stable_sort(dips_.begin(), dips_.end(),
                     [](const Sample& a, const Sample& b) { return is_ahead(a.score, b.score); });
    dips_.resize(std::min<std::size_t>(dips_.size(), 2 + grid_ / 16));
    for (const Sample& dip : dips_) refine(dip, spacing);
  }

  // Golden sections of the interval around a dip.
  void refine(Sample best, double spacing) {
    constexpr double kGolden = 0.381966;
    double low = settled(best.at - spacing);
    double high = settled(best.at + spacing);
    for (int round = 0; round < kSections; ++round) {
      const bool above = high - best.at > best.at - low;
      Sample next{settled(best.at + kGolden * ((above ? high : low) - best.at)), {}};
      if (next.at == best.at) return;
      probe_ = base_;
      probe_[variable_] = next.at;
      next.score = scorer_.score(probe_);
      if (is_ahead(next.score, at_.score)) at_ = {probe_, next.score};
      if (is_ahead(next.score, best.score)) {
        (above ? low : high) = best.at;
        best = next;
      } else {
        (above ? high : low) = next.at;
      }
    }
  }

  Candidate at_;
  Score before_;
  Index variable_ = 0;
  Index grid_ = kCoarsest;
  Index starts_ = 0;
  Vector base_;
  Vector probe_;
  Matrix line_;
  std::vector<Score> values_;
  std::vector<Sample> dips_;
};

}  // namespace

std::unique_ptr<Explorer> variable_scan(const Expedition& expedition) {
  return std::make_unique<VariableScan>(expedition);
}

}  // namespace optimlab::heuristic
