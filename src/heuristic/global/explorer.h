#pragma once

#include "heuristic/global/descender.h"

namespace optimlab::heuristic {

// What the explorers of one search share.
struct Expedition {
  const Space& space;
  Scorer& scorer;
  Generator& random;
  Descender& descender;
  const Matrix& initial_population;  // the start and any other points that the user gave
  const Candidate& leader;           // the best point so far, feasible or not
};

// One of the methods that take turns in a global search.
class Explorer {
 public:
  explicit Explorer(const Expedition& expedition)
      : space_(expedition.space),
        scorer_(expedition.scorer),
        random_(expedition.random),
        descender_(expedition.descender),
        initial_population_(expedition.initial_population),
        leader_(expedition.leader),
        n_(space_.size()) {}
  virtual ~Explorer() = default;

  // A generation, a hop or a scan, whose results are then in points() and scores().
  virtual void explore() = 0;

  const Matrix& points() const { return points_; }
  const std::vector<Score>& scores() const { return scores_; }

 protected:
  void yield(const Candidate& point) {
    points_ = point.x;
    scores_.assign(1, point.score);
  }
  Candidate random_candidate() {
    space_.tick_point(limiter());
    Candidate drawn{Vector(n_), {}};
    space_.draw(random_, drawn.x.data());
    drawn.score = scorer_.score(drawn.x);
    return drawn;
  }
  Limiter& limiter() const { return scorer_.objective().limiter(); }
  // The most members of a population, which then takes 8 MB.
  Index most_members() const { return std::clamp<Index>(1000000 / n_, 6, 2048); }

  const Space& space_;
  Scorer& scorer_;
  Generator& random_;
  Descender& descender_;
  const Matrix& initial_population_;
  const Candidate& leader_;
  Index n_;
  Matrix points_;
  std::vector<Score> scores_;
};

std::unique_ptr<Explorer> basin_hopping(const Expedition& expedition);
std::unique_ptr<Explorer> variable_scan(const Expedition& expedition);
std::unique_ptr<Explorer> differential_evolution(const Expedition& expedition);
std::unique_ptr<Explorer> restarted_adaptation(const Expedition& expedition);

}  // namespace optimlab::heuristic
