#pragma once

#include "heuristic/cooling.h"
#include "heuristic/neighbourhood.h"
#include "heuristic/search.h"
#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

// A search that moves one point from neighbour to neighbour.
class Trajectory : public Search {
 protected:
  Trajectory(const Context& context, NeighbourhoodSettings neighbourhood,
             std::vector<std::string> note_names)
      : Search(context, std::move(note_names)),
        neighbourhood_(space_, random_, limiter(), std::move(neighbourhood)),
        x_(start_),
        score_(start_score_),
        candidate_(start_) {}

  // Leaves a random neighbour in candidate_. Where f has no value, any point will do.
  bool draw_candidate() {
    if (!lost()) {
      const bool drawn = neighbourhood_.draw(x_, candidate_.data());
      count_candidates(drawn ? 1 : 0);
      return drawn;
    }
    space_.draw(random_, candidate_.data());
    return true;
  }
  Score score_candidate(bool drawn) {
    if (!drawn) return {};
    const Score score = scorer_.score(candidate_);
    note_point("candidates", "values", "violations", candidate_, score);
    return score;
  }
  void score_neighbours(Index count) {
    scorer_.score(neighbours_, count, scores_);
    note_points("candidates", "values", "violations", neighbours_, scores_);
  }
  bool lost() const { return scorer_.merit(score_).first == 2 && space_.bounded(); }

  Index list_neighbours() {
    const Index count = neighbourhood_.list(x_, neighbours_);
    count_candidates(count);
    return count;
  }

  Step move_to(const double* x, const Score& score, Point& next) {
    std::copy_n(x, x_.size(), x_.data());
    score_ = score;
    return show(x, score, next);
  }

  Neighbourhood neighbourhood_;
  Vector x_;
  Score score_;
  Vector candidate_;
  Matrix neighbours_;
  std::vector<Score> scores_;

 private:
  void count_candidates(Index count) {
    empty_steps_ = count > 0 ? 0 : empty_steps_ + 1;
    if (empty_steps_ > kMostEmptySteps) {
      throw Halt{{Status::Stalled, "The point has no neighbour within the bounds."}};
    }
  }

  Index empty_steps_ = 0;
};

struct ClimbingSettings {
  enum class Rule : std::uint8_t { Best, Stochastic, Continuous };
  Rule rule = Rule::Best;
  double restarts = 0;
  bool adapts_radius = false;
};

struct TabuSettings {
  bool randomised = false;
  bool aspiration = true;
  Index least_tenure = 1;
  Index most_tenure = 1;
};

std::unique_ptr<Search> hill_climbing(const Context& context, NeighbourhoodSettings neighbourhood,
                                      const ClimbingSettings& settings);
std::unique_ptr<Search> tabu_search(const Context& context, NeighbourhoodSettings neighbourhood,
                                    const TabuSettings& settings);
// Chooses the cooling's `first` temperature and its `factor` where they are NaN.
std::unique_ptr<Search> annealing(const Context& context, NeighbourhoodSettings neighbourhood,
                                  const Cooling& cooling, bool adapts_radius);

}  // namespace optimlab::heuristic
