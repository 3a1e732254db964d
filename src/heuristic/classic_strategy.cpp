#include <algorithm>

#include "heuristic/population.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

namespace {

// Schwefel's (mu + lambda) and (mu, lambda) strategies. Each member carries a step size for each
// variable, which is inherited and mutated along with the point.
class ClassicStrategy final : public Search {
 public:
  ClassicStrategy(const Context& context, const StrategySettings& settings)
      : Search(context, {"mean_k", "sigma_k"}), settings_(settings) {
    const Index n = space_.size();
    for (Brood* brood : {&parents_, &survivors_, &offspring_}) {
      const Index size = brood == &offspring_ ? settings.offspring : settings.parents;
      *brood = {Matrix(n, size), Matrix(n, size), Matrix(n, size), std::vector<Score>(size)};
    }
  }

 private:
  struct Brood {
    Matrix units;
    Matrix sigmas;
    Matrix points;
    std::vector<Score> scores;
  };

  void draw_parents() {
    for (Index j = 0; j < settings_.parents; ++j) {
      space_.tick_point(limiter());
      parents_.sigmas.col(j).setConstant(settings_.sigma);
      parents_.points.col(j).setConstant(kNaN);
      for (Index i = 0; i < space_.size(); ++i) parents_.units(i, j) = random_.uniform();
    }
    space_.to_unit(start_.data(), parents_.units.col(0).data());
    parents_.points.col(0) = start_;
    parents_.scores[0] = start_score_;
  }

  // The best of the given members are the first parents.
  Step found(Point& next) {
    scorer_.score(initial_population_, initial_population_.cols(), field_);
    scorer_.rank(field_, order_);
    for (Index j = 0; j < std::min(settings_.parents, initial_population_.cols()); ++j) {
      parents_.points.col(j) = initial_population_.col(order_[j]);
      parents_.scores[j] = field_[order_[j]];
      space_.to_unit(parents_.points.col(j).data(), parents_.units.col(j).data());
    }
    note(1, settings_.sigma);
    return show_generation(initial_population_, field_, next);
  }

  Step advance(Point& next) override {
    if (steps_ == 1) draw_parents();
    if (steps_ == 1 && initial_population_.cols() > 0) return found(next);
    if (parents_.sigmas.maxCoeff() < kLeastSigma) {
      throw Halt{
          {Status::Stopped, "The steps became negligible, at what may be only a local optimum."}};
    }
    if (steps_ == 1 && working().open()) {
      Matrix first;
      decode_folded(space_, parents_.units, first, limiter());
      first.col(0) = start_;
      working().note_columns("first_parents", first);
    }
    for (Index j = 0; j < settings_.offspring; ++j) conceive(j);
    decode_folded(space_, offspring_.units, offspring_.points, limiter());
    scorer_.score(offspring_.points, settings_.offspring, offspring_.scores);
    note_points("children", "child_values", "child_violations", offspring_.points,
                offspring_.scores);
    select();
    scorer_.adapt(parents_.scores[0], 1.3, 1.05);
    note(1, parents_.sigmas.mean());
    return show_generation(parents_.points, parents_.scores, next);
  }

  void conceive(Index child) {
    space_.tick_point(limiter());
    const auto n = static_cast<double>(space_.size());
    const Index a = random_.below(settings_.parents);
    const Index b = random_.below(settings_.parents);
    working().note_row("pairs", {static_cast<double>(a + 1), static_cast<double>(b + 1)});
    const double shared = random_.normal() / std::sqrt(2 * n);
    const double own_rate = 1 / std::sqrt(2 * std::sqrt(n));
    for (Index i = 0; i < space_.size(); ++i) {
      const double inherited = (parents_.sigmas(i, a) + parents_.sigmas(i, b)) / 2;
      const double sigma =
          std::min(inherited * std::exp(shared + own_rate * random_.normal()), 0.5);
      const double centre = parents_.units(i, random_.chance(0.5) ? a : b);
      offspring_.sigmas(i, child) = sigma;
      offspring_.units(i, child) = std::clamp(centre + sigma * random_.normal(), -0.05, 1.05);
    }
    if (working().open()) working().note("sigmas", offspring_.sigmas.col(child).mean());
  }

  void select() {
    field_ = offspring_.scores;
    if (settings_.keeps_parents) {
      field_.insert(field_.end(), parents_.scores.begin(), parents_.scores.end());
    }
    scorer_.rank(field_, order_);
    for (Index j = 0; j < settings_.parents; ++j) {
      const bool is_child = order_[j] < settings_.offspring;
      const Brood& from = is_child ? offspring_ : parents_;
      const Index member = is_child ? order_[j] : order_[j] - settings_.offspring;
      working().note("survivors", is_child ? static_cast<double>(member + 1) : kNaN);
      survivors_.units.col(j) = from.units.col(member);
      survivors_.sigmas.col(j) = from.sigmas.col(member);
      survivors_.points.col(j) = from.points.col(member);
      survivors_.scores[j] = from.scores[member];
    }
    std::swap(parents_, survivors_);
  }

  StrategySettings settings_;
  Brood parents_;
  Brood survivors_;
  Brood offspring_;
  std::vector<Score> field_;
  std::vector<Index> order_;
};

}  // namespace

std::unique_ptr<Search> classic_strategy(const Context& context, const StrategySettings& settings) {
  return std::make_unique<ClassicStrategy>(context, settings);
}

}  // namespace optimlab::heuristic
