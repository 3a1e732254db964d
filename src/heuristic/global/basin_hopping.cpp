#include "heuristic/global/explorer.h"
#include "heuristic/global/hops.h"

namespace optimlab::heuristic {

namespace {

// Wales and Doye's basin hopping: a walk from one local optimum to another. A walk that has long
// found nothing better starts anew, and every other one may also go uphill.
class BasinHopping final : public Explorer {
 public:
  explicit BasinHopping(const Expedition& expedition)
      : Explorer(expedition), hops_(space_, random_) {}

  void explore() override {
    if (walks_ == 0 || idle_ > patience()) return begin_walk();
    // Another method has found a better funnel.
    if (is_ahead(leader_.score, known_) && !is_level(leader_.score, known_, 0)) {
      at_ = leader_;
      walk_best_ = known_ = leader_.score;
      idle_ = 0;
    }
    space_.tick_point(limiter());
    const double began = descender_.work();
    trial_.x = at_.x;
    hops_.hop(trial_.x);
    trial_.score = scorer_.score(trial_.x);
    const double allowance =
        walks_ % 2 == 0 ? -kWarmth * usual_rise_ * std::log(1 - random_.uniform()) : 0;
    descender_.descend(trial_, hops_.radius() / 4,
                       at_.score.feasible() ? at_.score.f + allowance : kInfinity);
    yield(trial_);
    judge(allowance, std::max(descender_.work() - began, 1.0));
  }

 private:
  static constexpr double kWarmth = 0.3;

  Index patience() const {
    return (20 + 8 * n_) * (1 + walks_ / 4) * (descender_.can_descend() ? 1 : 10);
  }

  void begin_walk() {
    at_ = walks_++ == 0 ? leader_ : random_candidate();
    descender_.descend(at_, hops_.radius() / 4);
    walk_best_ = at_.score;
    if (is_ahead(at_.score, known_)) known_ = at_.score;
    idle_ = 0;
    yield(at_);
  }

  void judge(double allowance, double work) {
    const bool same = is_level(trial_.score, at_.score, usual_rise_);
    const bool better = !same && is_ahead(trial_.score, at_.score);
    const bool record = better && is_ahead(trial_.score, walk_best_) &&
                        !is_level(trial_.score, walk_best_, usual_rise_);
    hops_.learn(better ? Hops::Landing::Better
                : same ? Hops::Landing::Same
                       : Hops::Landing::Worse,
                at_.x, trial_.x, work);
    const bool comparable = trial_.score.feasible() && at_.score.feasible();
    const double rise = trial_.score.f - at_.score.f;
    // This follows the lower quartile, which a few huge rises leave alone.
    if (comparable && !same && !better)
      usual_rise_ =
          usual_rise_ == 0 ? rise : usual_rise_ * std::exp(rise > usual_rise_ ? 0.05 : -0.15);
    idle_ = record ? 0 : idle_ + 1;
    if (record) walk_best_ = trial_.score;
    if (is_ahead(trial_.score, known_)) known_ = trial_.score;
    if (better || same || (comparable && rise < allowance)) std::swap(at_, trial_);
  }

  Hops hops_;
  Candidate at_;
  Candidate trial_;
  Score walk_best_;
  Score known_;  // the best point that any walk has been at
  double usual_rise_ = 0;
  Index walks_ = 0;
  Index idle_ = 0;
};

}  // namespace

std::unique_ptr<Explorer> basin_hopping(const Expedition& expedition) {
  return std::make_unique<BasinHopping>(expedition);
}

}  // namespace optimlab::heuristic
