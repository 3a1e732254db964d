#include <algorithm>

#include "heuristic/population.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

namespace {

using Topology = SwarmSettings::Topology;

// Particles in the unit cube, each drawn to its own best place and to the best that it hears of.
class ParticleSwarm final : public Search {
 public:
  ParticleSwarm(const Context& context, const SwarmSettings& settings)
      : Search(context, {"mean_k", "speed_k"}),
        settings_(settings),
        size_(settings.population),
        positions_(space_.size(), size_),
        velocities_(space_.size(), size_),
        memories_(space_.size(), size_),
        points_(space_.size(), size_),
        listeners_(kListeners * size_),
        guides_(size_),
        merits_(size_) {}

 private:
  static constexpr Index kListeners = 3;

  Step advance(Point& next) override {
    if (steps_ == 1 || has_collapsed()) {
      scatter();
    } else {
      find_guides();
      working().note_columns("memories", memories_);
      for (Index j = 0; j < size_; ++j) fly(j);
    }
    for (Index j = 0; j < size_; ++j) {
      space_.tick_point(limiter());
      space_.from_unit(positions_.col(j).data(), points_.col(j).data());
    }
    if (steps_ == 1 && initial_population_.cols() > 0)
      points_.leftCols(initial_population_.cols()) = initial_population_;
    working().note_columns("positions", positions_);
    working().note_columns("velocities", velocities_);
    scorer_.score(points_, size_, scores_);
    improved_ = false;
    for (Index j = 0; j < size_; ++j) {
      if (scorer_.better(memory_scores_[j], scores_[j])) continue;
      improved_ = improved_ || scorer_.better(scores_[j], memory_scores_[leader_]);
      memories_.col(j) = positions_.col(j);
      memory_scores_[j] = scores_[j];
    }
    scorer_.adapt(memory_scores_[leader_], 1.3, 1.02);
    for (Index j = 0; j < size_; ++j) merits_[j] = scorer_.merit(memory_scores_[j]);
    leader_ = std::min_element(merits_.begin(), merits_.end()) - merits_.begin();
    note(1, velocities_.cwiseAbs().mean());
    return show_generation(points_, scores_, next);
  }

  void scatter() {
    for (Index j = 0; j < size_; ++j) {
      space_.tick_point(limiter());
      for (Index i = 0; i < space_.size(); ++i) {
        positions_(i, j) = random_.uniform();
        velocities_(i, j) = (random_.uniform() - positions_(i, j)) / 2;
      }
      if (steps_ == 1 && j == 0) space_.to_unit(start_.data(), positions_.col(0).data());
      if (steps_ == 1 && j < initial_population_.cols())
        space_.to_unit(initial_population_.col(j).data(), positions_.col(j).data());
      memories_.col(j) = positions_.col(j);
    }
    memory_scores_.assign(size_, Score());
    linked_ = false;
  }

  // Once most particles remember the same value, further steps would be wasted.
  bool has_collapsed() const {
    const Merit best = merits_[leader_];
    const auto level = std::count_if(merits_.begin(), merits_.end(), [&](const Merit& merit) {
      return merit.first == best.first &&
             merit.second - best.second <= kLevelValues * std::abs(best.second);
    });
    return level > size_ * 3 / 4;
  }

  void find_guides() {
    for (Index j = 0; j < size_; ++j)
      guides_[j] = settings_.topology == Topology::Global ? leader_ : j;
    if (settings_.topology == Topology::Global) return;
    const bool relinks = !(linked_ && improved_);
    for (Index j = 0; j < size_; ++j) {
      for (Index k = 0; k < kListeners; ++k) {
        Index& listener = listeners_[kListeners * j + k];
        if (settings_.topology == Topology::Ring) {
          listener = (j + size_ - 1 + k) % size_;
        } else if (relinks) {
          listener = random_.below(size_);
        }
        if (merits_[j] < merits_[guides_[listener]]) guides_[listener] = j;
      }
    }
    linked_ = true;
  }

  void fly(Index j) {
    space_.tick_point(limiter());
    const Index guide = guides_[j];
    working().note("guides", static_cast<double>(guide + 1));
    const double social = guide == j ? 0 : settings_.social;
    // One strength for all coordinates follows a slanting valley, but spreads the swarm over few
    // directions, so it is rarer the more there are.
    const bool straight = random_.uniform() < std::min(0.5, 5.0 / space_.size());
    double own_pull = 0;
    double guide_pull = 0;
    for (Index i = 0; i < space_.size(); ++i) {
      if (i == 0 || !straight) {
        own_pull = settings_.cognitive * random_.uniform();
        guide_pull = social * random_.uniform();
      }
      double& position = positions_(i, j);
      double& velocity = velocities_(i, j);
      velocity *= settings_.inertia;
      velocity += own_pull * (memories_(i, j) - position);
      velocity += guide_pull * (memories_(i, guide) - position);
      position += velocity;
      working().note_row("pulls", {own_pull, guide_pull, velocity});
      if (position < 0 || position > 1) {
        position = std::clamp(position, 0.0, 1.0);
        velocity *= -0.5 * random_.uniform();
      }
    }
  }

  SwarmSettings settings_;
  Index size_;
  Matrix positions_;
  Matrix velocities_;
  Matrix memories_;
  Matrix points_;
  std::vector<Score> scores_;
  std::vector<Score> memory_scores_;
  std::vector<Index> listeners_;
  std::vector<Index> guides_;
  std::vector<Merit> merits_;
  Index leader_ = 0;
  bool improved_ = false;
  bool linked_ = false;
};

}  // namespace

std::unique_ptr<Search> particle_swarm(const Context& context, const SwarmSettings& settings) {
  return std::make_unique<ParticleSwarm>(context, settings);
}

}  // namespace optimlab::heuristic
