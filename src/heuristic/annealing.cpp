#include "heuristic/annealing.h"

#include "heuristic/trajectory.h"

namespace optimlab::heuristic {

namespace {

// Annealing in any space and neighbourhood, with constraints.
class GeneralAnnealing final : public Trajectory {
 public:
  GeneralAnnealing(const Context& context, NeighbourhoodSettings neighbourhood,
                   const Cooling& cooling, bool adapts_radius)
      : Trajectory(context, std::move(neighbourhood), {"A_k", "t_k"}),
        cooling_(cooling),
        adapts_radius_(adapts_radius),
        paces_(std::isnan(cooling.factor)) {}

  Findings findings() const override {
    const double factor = paces_
                              ? std::pow(cooling_.temperature / cooling_.first, 1 / cooling_.taken)
                              : cooling_.factor;
    return {{"schedule", Eigen::Vector3d(neighbourhood_.scale, cooling_.first, factor)}};
  }

  bool finishes_by_itself() const override { return false; }
  Outcome review(Outcome outcome, RunState& state) override {
    return review_annealing(outcome, state);
  }

 private:
  Step advance(Point& next) override {
    if (std::isnan(cooling_.first)) cooling_.temperature = cooling_.first = first_temperature();
    if (paces_ && (steps_ - 1) % kStepsAtOnePace == 0) set_pace();
    const bool leaps =
        adapts_radius_ && !lost() && random_.noted("draw_leaps", random_.chance(kLeapShare));
    const Score score = score_candidate(leaps ? draw_leap() : draw_candidate());
    if (scorer_.constrained()) working().note("own_violation", score_.violation);
    const Merit from = scorer_.merit(score_);
    const Merit to = scorer_.merit(score);
    double chance = to < from ? 1 : 0;
    if (from.first == 0 && to.first == 0) chance = cooling_.chance(to.second - from.second);
    note(0, chance);
    note(1, cooling_.temperature);
    const double draw = random_.uniform();
    random_.noted("draw_accepts", draw < chance);
    working().note_vector("metropolis", std::array<double, 3>{cooling_.temperature, chance, draw});
    working().note_vector("schedule", std::array<double, 2>{cooling_.first, cooling_.factor});
    cooling_.cool();
    if (adapts_radius_ && !lost() && !leaps) adapt_radius(draw < chance);
    const Step taken = draw < chance ? move_to(candidate_.data(), score, next) : Step::Rejected;
    scorer_.adapt(score_, 1.05, 1.01);
    return taken;
  }

  // The median change of f among some neighbours of the start, so that at first a typical move
  // uphill is taken about one time in three.
  double first_temperature() {
    const double budget = std::min(cooling_.steps, scorer_.objective().evaluations_left());
    std::vector<double> changes;
    for (Index tried = 0; static_cast<double>(tried) < std::min(kMostPilots, budget / 10);
         ++tried) {
      if (!draw_candidate()) continue;
      const double change = std::abs(scorer_.score(candidate_).f - score_.f);
      if (change > 0 && std::isfinite(change)) changes.push_back(change);
    }
    std::sort(changes.begin(), changes.end());
    return changes.empty() ? 1 : changes[changes.size() / 2];
  }

  // The factor that reaches the last temperature just as the tightest limit ends the run.
  void set_pace() {
    const Objective& objective = scorer_.objective();
    const double taken = cooling_.taken;
    if (taken == 0) began_ = Limiter::now();
    double left =
        std::min(cooling_.steps - taken,
                 objective.evaluations_left() * std::max(1.0, taken / objective.evaluations()));
    if (limiter().deadline() < kInfinity) {
      const double now = Limiter::now();
      if (taken > 0 && now > began_)
        left = std::min(left, taken * (limiter().deadline() - now) / (now - began_));
    }
    const double last = cooling_.first * last_share();
    cooling_.factor = cooling_.temperature > last
                          ? std::pow(last / cooling_.temperature, 1 / std::max(left, 1.0))
                          : 1;
  }

  // Moves that get shorter change f by ever less, so the temperature has further to fall.
  double last_share() const {
    if (space_.kind == Space::Kind::Real) return adapts_radius_ ? 1e-8 : 1e-4;
    const double widest =
        space_.kind == Space::Kind::Integer ? (space_.upper - space_.lower).maxCoeff() : 1;
    const double range = std::clamp(widest, 1.0, 1e9);
    return 1 / (range * std::max(range, 100.0));
  }

  // A radius that suits one valley never reaches the next, so some moves keep about the first one.
  // They change a single variable, as a long move in all is hardly ever taken.
  bool draw_leap() {
    const Index i = random_.noted("draw_variable", random_.below(x_.size()) + 1) - 1;
    const double first_radius = neighbourhood_.radius(i) / neighbourhood_.scale;
    candidate_ = x_;
    const double reach =
        random_.noted("draw_size", first_radius * std::exp2(random_.uniform(-1, 3)));
    candidate_[i] += random_.noted("draw_move", reach * random_.uniform(-1, 1));
    return space_.contains(candidate_.data());
  }

  // The radius holds steady when a quarter of the candidates are taken.
  void adapt_radius(bool taken) {
    const double most = space_.bounded() ? kMostRadiusScaleInBox : kMostRadiusScale;
    neighbourhood_.scale =
        std::clamp(neighbourhood_.scale * std::exp(taken ? 0.09 : -0.03), kLeastRadiusScale, most);
  }

  static constexpr double kLeapShare = 0.4;
  static constexpr double kMostPilots = 50;
  static constexpr Index kStepsAtOnePace = 32;

  Cooling cooling_;
  bool adapts_radius_;
  bool paces_;
  double began_ = 0;
};

}  // namespace

std::unique_ptr<Search> annealing(const Context& context, NeighbourhoodSettings neighbourhood,
                                  const Cooling& cooling, bool adapts_radius) {
  return std::make_unique<GeneralAnnealing>(context, std::move(neighbourhood), cooling,
                                            adapts_radius);
}

}  // namespace optimlab::heuristic
