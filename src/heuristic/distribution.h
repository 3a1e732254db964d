#pragma once

#include <vector>

#include "heuristic/scorer.h"

namespace optimlab::heuristic {

// The normal distribution of CMA-ES in the unit cube, and how it learns from ranked samples.
class Distribution {
 public:
  Distribution(const Space& space, Generator& random, Limiter& limiter);

  void begin(const Vector& mean, double sigma, Index offspring, Index parents);

  // Fills the columns with points of the space.
  void sample(Matrix& points);

  // `order` ranks the latest sample. False once the distribution has nothing more to give.
  bool update(const Scorer& scorer, const std::vector<Score>& scores,
              const std::vector<Index>& order);

  const Vector& mean() const { return mean_; }
  double sigma() const { return sigma_; }
  double longest_step() const { return sigma_ * lengths_.maxCoeff(); }
  double weight(Index rank) const { return rates_.weights[rank]; }
  bool is_diagonal() const { return diagonal_; }
  Matrix covariance() const;

 private:
  // Hansen's weights and learning rates, with negative weights for the worse samples.
  struct Rates {
    Vector weights;
    double mass = 0;  // the effective number of parents
    double step_path = 0;
    double damping = 0;
    double shape_path = 0;
    double rank_one = 0;
    double rank_mu = 0;

    Rates() = default;
    Rates(double n, Index offspring, Index parents, bool diagonal);
  };

  void learn(const std::vector<Index>& order);
  void project_mean(Projection& projection);
  bool factorise();
  bool has_settled(const Scorer& scorer, const std::vector<Score>& scores,
                   const std::vector<Index>& order);

  const Space& space_;
  Generator& random_;
  Limiter& limiter_;
  Index n_;
  bool diagonal_;
  Index offspring_ = 0;
  Rates rates_;
  Vector mean_;
  double sigma_ = 0;
  Matrix covariance_;
  Matrix axes_;
  Vector lengths_;
  Vector step_path_;
  Vector shape_path_;

  Matrix normals_;
  Matrix moves_;
  Matrix units_;
  Matrix weighted_;
  Vector shift_;
  Vector whitened_;

  Index generation_ = 0;
  Index factorised_at_ = 0;
  Index progress_at_ = 0;
  Index flat_generations_ = 0;
  Score best_median_;
};

}  // namespace optimlab::heuristic
