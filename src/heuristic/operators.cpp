#include "heuristic/operators.h"

#include <algorithm>
#include <numeric>

#include "heuristic/tolerances.h"

namespace optimlab::heuristic {

namespace {

// The best of n has weight n and the worst 1. Equals share their ranks.
std::vector<double> rank_weights(const std::vector<Merit>& merits) {
  std::vector<Merit> sorted = merits;
  std::sort(sorted.begin(), sorted.end());
  std::vector<double> weights;
  weights.reserve(merits.size());
  for (const Merit& merit : merits) {
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), merit);
    weights.push_back(static_cast<double>((sorted.end() - first) + (sorted.end() - last) + 1) / 2);
  }
  return weights;
}

// The lead over the worst finite value, so that the sign and the level of f do not matter.
std::vector<double> roulette_weights(const std::vector<Merit>& merits) {
  const Merit best = *std::min_element(merits.begin(), merits.end());
  const auto counts = [&](const Merit& merit) {
    return merit.first == best.first && (std::isfinite(merit.second) || merit == best);
  };
  double worst = best.second;
  for (const Merit& merit : merits) worst = counts(merit) ? std::max(worst, merit.second) : worst;
  const double range = worst / 2 - best.second / 2;
  std::vector<double> weights;
  weights.reserve(merits.size());
  for (const Merit& merit : merits) {
    const bool graded = range > 0 && range < kInfinity;
    const double lead = graded ? (worst / 2 - merit.second / 2) / range : merit == best ? 1 : 0;
    weights.push_back(counts(merit) ? lead : 0);
  }
  return weights;
}

// One of the numbers from `least` to `most` that are not yet `taken`, which it joins in order.
Index draw_another(Index least, Index most, Generator& random, std::vector<Index>& taken) {
  const Index rank = least + random.below(most - least + 1 - static_cast<Index>(taken.size()));
  const auto place = std::partition_point(taken.begin(), taken.end(), [&](const Index& number) {
    return number - (&number - taken.data()) <= rank;
  });
  return *taken.insert(place, rank + (place - taken.begin()));
}

void draw_cuts(Index count, Index least, Index most, Generator& random, std::vector<Index>& cuts) {
  cuts.clear();
  for (Index top = std::max(least, most - count + 1); top <= most; ++top) {
    if (random.is_given()) {
      random.noted("draw_cut", draw_another(least, most, random, cuts));
      continue;
    }
    // Floyd's sampling without replacement, kept in order.
    const Index cut = least + random.below(top - least + 1);
    const auto place = std::lower_bound(cuts.begin(), cuts.end(), cut);
    if (place != cuts.end() && *place == cut) {
      cuts.push_back(top);
    } else {
      cuts.insert(place, cut);
    }
  }
}

// `child` starts as the other parent. Swapping each gene of the swath into place sends the gene
// it displaces along the same chain as the lecture's repair.
void map_partially(const double* donor, double* child, Index n, Index from, Index to) {
  std::vector<Index> place(n + 1);
  for (Index i = 0; i < n; ++i) place[static_cast<Index>(child[i])] = i;
  for (Index i = from; i < to; ++i) {
    const Index j = place[static_cast<Index>(donor[i])];
    place[static_cast<Index>(child[i])] = j;
    std::swap(child[i], child[j]);
  }
}

// The genes outside the swath follow it in the order that the other parent has them.
void keep_order(const double* donor, double* child, Index n, Index from, Index to) {
  const std::vector<double> other(child, child + n);
  std::vector<char> donated(n + 1);
  for (Index i = from; i < to; ++i) {
    child[i] = donor[i];
    donated[static_cast<Index>(donor[i])] = 1;
  }
  for (Index i = 0, filled = to; i < n; ++i) {
    const double gene = other[(to + i) % n];
    if (donated[static_cast<Index>(gene)] == 0) child[filled++ % n] = gene;
  }
}

double settled(const Space& genes, Index i, double value) {
  if (genes.kind != Space::Kind::Real) value = std::round(value);
  return std::clamp(value, genes.lower[i], genes.upper[i]);
}

// Children reach half the parents' distance beyond either. Half of the pairs stay on the line
// through the parents, which follows valleys that the axes do not.
void blend(const Space& genes, Generator& random, double* first, double* second) {
  const bool on_line = random.noted("draw_on_line", random.chance(0.5));
  double share = random.noted("draw_share", random.uniform(-0.5, 1.5));
  for (Index i = 0; i < genes.size(); ++i) {
    if (!on_line) share = random.noted("draw_share", random.uniform(-0.5, 1.5));
    const double shift = share * (second[i] - first[i]);
    first[i] = settled(genes, i, first[i] + shift);
    second[i] = settled(genes, i, second[i] - shift);
  }
}

}  // namespace

void Selection::choose(const std::vector<Merit>& merits, Generator& random, Limiter& limiter,
                       Steps& working, std::vector<Index>& parents) const {
  const auto size = static_cast<Index>(merits.size());
  if (kind == Kind::Tournament) {
    const Index k = std::min(entrants, size);
    std::vector<Index> field(size);
    std::iota(field.begin(), field.end(), 0);
    std::vector<Index> entered;
    for (Index& parent : parents) {
      entered.clear();
      for (Index i = 0; i < k; ++i) {
        if (random.is_given()) {
          field[i] = random.noted("draw_entrant", draw_another(1, size, random, entered)) - 1;
        } else {
          std::swap(field[i], field[i + random.below(size - i)]);
        }
        working.note("entrants", static_cast<double>(field[i] + 1));
      }
      // The best that is left steps forward until one wins. Of equals, that is the first drawn.
      const auto end = field.begin() + k;
      auto front = field.begin();
      do {
        limiter.tick(10 * k);
        const auto best =
            std::min_element(front, end, [&](Index a, Index b) { return merits[a] < merits[b]; });
        parent = *best;
        std::rotate(front, best, best + 1);
      } while (++front != end && !(win_chance == 1 && random.is_given()) &&
               !random.noted("draw_wins", random.chance(win_chance)));
    }
    return;
  }
  std::vector<double> wheel = kind == Kind::Rank ? rank_weights(merits) : roulette_weights(merits);
  working.note_vector("wheel", wheel);
  std::partial_sum(wheel.begin(), wheel.end(), wheel.begin());
  for (Index& parent : parents) {
    const double spin = random.uniform() * wheel.back();
    working.note("spins", spin / wheel.back());
    parent = std::upper_bound(wheel.begin(), wheel.end() - 1, spin) - wheel.begin();
    random.noted("draw_spin", parent + 1);
  }
}

void Crossover::apply(const Space& genes, Generator& random, double* first, double* second) {
  const Index n = genes.size();
  if (kind == Kind::Blend) return blend(genes, random, first, second);
  if (kind == Kind::Uniform) {
    for (Index i = 0; i < n; ++i) {
      if (random.noted("draw_exchanges", random.chance(0.5))) std::swap(first[i], second[i]);
    }
  } else if (kind == Kind::Points) {
    if (!fixed_cuts) draw_cuts(points, 1, n - 1, random, cuts);
    for (std::size_t k = 0; k < cuts.size(); k += 2) {
      std::swap_ranges(first + cuts[k], first + (k + 1 < cuts.size() ? cuts[k + 1] : n),
                       second + cuts[k]);
    }
  } else {
    if (!fixed_cuts) draw_cuts(2, 0, n, random, cuts);
    std::vector<double> parents(first, first + n);
    parents.insert(parents.end(), second, second + n);
    std::swap_ranges(first, first + n, second);
    const auto fill = kind == Kind::Pmx ? map_partially : keep_order;
    fill(parents.data(), first, n, cuts[0], cuts[1]);
    fill(parents.data() + n, second, n, cuts[0], cuts[1]);
  }
}

void Mutation::apply(const Space& genes, Generator& random, double* genome) const {
  const Index n = genes.size();
  for (Index i = 0; i < n; ++i) {
    if (!random.noted("draw_mutates", random.chance(rate))) continue;
    const double width = genes.upper[i] - genes.lower[i];
    const bool whole = genes.kind != Space::Kind::Real;
    if (kind == MoveKind::Flip) {
      genome[i] = 1 - genome[i];
    } else if (kind == MoveKind::Uniform) {
      const double margin = whole ? 0.5 : 0;
      genome[i] =
          settled(genes, i, random.uniform(genes.lower[i] - margin, genes.upper[i] + margin));
      random.noted("draw_value", genome[i]);
    } else if (kind == MoveKind::Gaussian) {
      // Steps of many sizes both explore and refine, with no schedule to tune.
      const double u = random.uniform();
      const double size = random.noted("draw_size", 0.25 * width * std::exp2(-24 * u * u));
      const double step = size * random.noted("draw_normal", random.normal());
      const double least = whole ? std::copysign(kLeastWholeStep, step) : 0;
      genome[i] = settled(genes, i, genome[i] + step + least);
    } else if (n > 1) {
      rearrange(kind, genome, i, random.noted("draw_other", random.below_except(n, i) + 1) - 1);
    }
  }
}

void write_bits(std::uint64_t number, Index count, bool gray, double* bits) {
  if (gray) number ^= number >> 1;
  for (Index i = 0; i < count; ++i) bits[i] = static_cast<double>((number >> (count - 1 - i)) & 1);
}

std::uint64_t read_bits(const double* bits, Index count, bool gray) {
  std::uint64_t number = 0;
  for (Index i = 0; i < count; ++i) {
    number = (number << 1) | ((bits[i] != 0 ? 1U : 0U) ^ (gray ? number & 1 : 0));
  }
  return number;
}

}  // namespace optimlab::heuristic
