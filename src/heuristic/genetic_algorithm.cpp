#include <algorithm>

#include "heuristic/population.h"

namespace optimlab::heuristic {

namespace {

struct Group {
  Matrix genomes;
  Matrix points;
  std::vector<Score> scores;

  Group(Index genes, Index variables, Index size)
      : genomes(genes, size), points(variables, size), scores(size) {}

  void take(Index place, const Group& from, Index member) {
    genomes.col(place) = from.genomes.col(member);
    points.col(place) = from.points.col(member);
    scores[place] = from.scores[member];
  }
};

Space genes_of(const Space& space, Index bits) {
  if (bits == 0) return space;
  const Index count = space.size() * bits;
  return {Space::Kind::Binary, Vector::Zero(count), Vector::Ones(count)};
}

Index children_of(const GeneticSettings& settings) {
  if (settings.replacement == Replacement::StrictElitism) {
    return settings.population - settings.replacement_size;
  }
  const bool deletes = settings.replacement == Replacement::DeleteN ||
                       settings.replacement == Replacement::DeleteNLast;
  return deletes ? settings.replacement_size : settings.population;
}

class GeneticAlgorithm final : public Search {
 public:
  GeneticAlgorithm(const Context& context, GeneticSettings settings)
      : Search(context, {"mean_k"}),
        settings_(std::move(settings)),
        genes_(genes_of(space_, settings_.bits)),
        members_(genes_.size(), space_.size(), settings_.population),
        children_(genes_.size(), space_.size(), children_of(settings_)),
        home_(
            genes_.size(), space_.size(),
            settings_.replacement == Replacement::RetirementHome ? settings_.replacement_size : 0),
        pair_(genes_.size(), 2),
        unit_(space_.size()) {}

 private:
  Step advance(Point& next) override {
    if (steps_ == 1) {
      found();
    } else {
      breed();
      working().note_columns("mutated", children_.genomes);
      assess(children_, false);
      note_points("children", "child_values", "child_violations", children_.points,
                  children_.scores);
      replace();
    }
    scorer_.rank(members_.scores, order_);
    scorer_.adapt(members_.scores[order_[0]], 1.3, 1.05);
    return show_generation(members_.points, members_.scores, next);
  }

  // The start, or the members that were given, take the first places.
  void found() {
    members_.genomes.setZero();
    const Index first = random_.is_given() ? std::max<Index>(initial_population_.cols(), 1) : 0;
    for (Index j = first; j < settings_.population; ++j) {
      genes_.tick_point(limiter());
      genes_.draw(random_, members_.genomes.col(j).data());
    }
    assess(members_, true);
  }

  double levels() const { return std::ldexp(1.0, static_cast<int>(settings_.bits)) - 1; }

  void decode(const double* genome, double* x) {
    genes_.tick_point(limiter());
    for (Index i = 0; i < space_.size(); ++i) {
      const auto level = read_bits(genome + i * settings_.bits, settings_.bits, settings_.gray);
      unit_[i] = static_cast<double>(level) / levels();
    }
    space_.from_unit(unit_.data(), x);
  }

  void encode(const double* x, double* genome) {
    space_.to_unit(x, unit_.data());
    for (Index i = 0; i < space_.size(); ++i) {
      const auto level = static_cast<std::uint64_t>(std::round(unit_[i] * levels()));
      write_bits(level, settings_.bits, settings_.gray, genome + i * settings_.bits);
    }
  }

  // Repairs are inherited where the genes are the variables themselves.
  void assess(Group& group, bool with_start) {
    const Index size = group.genomes.cols();
    if (settings_.bits == 0) {
      group.points = group.genomes;
      if (with_start) group.points.col(0) = start_;
      for (Index j = 0; with_start && j < initial_population_.cols(); ++j)
        group.points.col(j) = initial_population_.col(j);
    } else {
      if (with_start) encode(start_.data(), group.genomes.col(0).data());
      for (Index j = 0; with_start && j < initial_population_.cols(); ++j)
        encode(initial_population_.col(j).data(), group.genomes.col(j).data());
      for (Index j = 0; j < size; ++j)
        decode(group.genomes.col(j).data(), group.points.col(j).data());
    }
    scorer_.score(group.points, size, group.scores);
    if (settings_.bits == 0) group.genomes = group.points;
  }

  void select(Index count) {
    merits_.clear();
    for (const Score& score : members_.scores) merits_.push_back(scorer_.merit(score));
    for (Index j = 0; j < retired_; ++j) merits_.push_back(scorer_.merit(home_.scores[j]));
    parents_.resize(count);
    if (!settings_.selection.user) {
      return settings_.selection.choose(merits_, random_, limiter(), working(), parents_);
    }
    // The user's function gets the number of parents wanted, then the values.
    Matrix request(merits_.size() + 1, 1);
    request(0) = static_cast<double>(count);
    for (Index j = 1; j < request.rows(); ++j) {
      request(j) = merits_[j - 1].first == 0 ? merits_[j - 1].second : kInfinity;
    }
    const Matrix chosen = settings_.selection.user(request);
    for (Index j = 0; j < count; ++j) parents_[j] = static_cast<Index>(chosen(j)) - 1;
  }

  void breed() {
    const Index count = children_.genomes.cols();
    const Index elite =
        settings_.replacement == Replacement::WeakElitism ? settings_.replacement_size : 0;
    for (Index j = 0; j < elite; ++j) children_.genomes.col(j) = members_.genomes.col(order_[j]);
    select((count - elite + 1) / 2 * 2);
    for (Index j = elite; j < count; j += 2) {
      genes_.tick_point(limiter());
      for (Index side = 0; side < 2; ++side) {
        const Index parent = parents_[j - elite + side];
        pair_.col(side) = parent < settings_.population
                              ? members_.genomes.col(parent)
                              : home_.genomes.col(parent - settings_.population);
      }
      working().note_columns("parent_genes", pair_);
      const bool crosses = random_.noted("draw_crosses", random_.chance(settings_.crossover_rate));
      if (crosses) cross();
      if (working().open()) note_pair(&parents_[j - elite], crosses);
      children_.genomes.col(j) = pair_.col(0);
      if (j + 1 < count) children_.genomes.col(j + 1) = pair_.col(1);
    }
    working().note_columns("crossed", children_.genomes);
    if (settings_.mutation.user) {
      children_.genomes = settings_.mutation.user(children_.genomes);
      return;
    }
    for (Index j = 0; j < count; ++j) {
      genes_.tick_point(limiter());
      settings_.mutation.apply(genes_, random_, children_.genomes.col(j).data());
    }
  }

  void note_pair(const Index* parents, bool crossed) {
    const std::vector<Index>& cuts = settings_.crossover.cuts;
    const std::size_t count = crossed ? cuts.size() : 0;
    working().note_row("pairs",
                       {static_cast<double>(parents[0] + 1), static_cast<double>(parents[1] + 1),
                        crossed ? 1.0 : 0.0, static_cast<double>(count)});
    for (std::size_t k = 0; k < count; ++k) working().note("cuts", static_cast<double>(cuts[k]));
  }

  void cross() {
    if (settings_.crossover.user) {
      pair_ = settings_.crossover.user(pair_);
    } else {
      settings_.crossover.apply(genes_, random_, pair_.col(0).data(), pair_.col(1).data());
    }
  }

  // The children take the places at the end of order_.
  void replace() {
    const Index size = settings_.population;
    if (settings_.replacement == Replacement::DeleteN) {
      for (Index j = size - 1; j > 0; --j)
        std::swap(order_[j], order_[random_.noted("draw_shuffle", random_.below(j + 1) + 1) - 1]);
    }
    if (const Index beds = home_.genomes.cols(); beds > 0) {
      // The best of each generation retires, and the longest resident makes room.
      home_.take((steps_ - 2) % beds, members_, order_[0]);
      retired_ = std::min(retired_ + 1, beds);
    }
    for (Index j = 0; j < children_.genomes.cols(); ++j) {
      members_.take(order_[size - 1 - j], children_, j);
      working().note("places", static_cast<double>(order_[size - 1 - j] + 1));
    }
  }

  GeneticSettings settings_;
  Space genes_;
  Group members_;
  Group children_;
  Group home_;
  Index retired_ = 0;
  Matrix pair_;
  Vector unit_;
  std::vector<Index> order_;
  std::vector<Index> parents_;
  std::vector<Merit> merits_;
};

}  // namespace

std::unique_ptr<Search> genetic_algorithm(const Context& context, GeneticSettings settings) {
  return std::make_unique<GeneticAlgorithm>(context, std::move(settings));
}

}  // namespace optimlab::heuristic
