#include "linear/milp/cliques.h"

#include <utility>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

int literal_of(int j, bool value) { return 2 * j + static_cast<int>(value); }

// Writes the clique as  entries * x <= limit, and returns the limit.
double as_row(const Indices& clique, Entries& entries) {
  double limit = 1;
  entries.clear();
  for (const int literal : clique) {
    entries.push_back({literal / 2, literal % 2 == 1 ? 1.0 : -1.0});
    limit -= 1 - literal % 2;
  }
  return limit;
}

}  // namespace

Cliques::Cliques(const Model& model, const std::vector<Implication>& implications, Limiter& limiter)
    : limiter_(limiter),
      seen_(2 * model.cost.size()),
      allowance_(200000 + Index{30} * model.by_column.nonzeros()) {
  const SparseMatrix by_row = model.by_column.transposed(model.rows(), &limiter);
  for (int i = 0; i < model.rows(); ++i) {
    if (model.row_upper[i] < kInfinity) read_row(model, i, by_row[i], 1);
    if (model.row_lower[i] > -kInfinity) read_row(model, i, by_row[i], -1);
  }
  for (const auto& [binary, value, bound] : implications) {
    // A variable that has become binary since may meet the bound either way.
    if (!model.is_binary(binary) || !model.is_binary(bound.column) ||
        bound.follows_from(bound.is_upper ? 1 : 0))
      continue;
    members_.add(literal_of(binary, value), 1);
    members_.add(literal_of(bound.column, bound.is_upper), 1);
    members_.close_line();
    row_of_.push_back(-1);
  }
  containing_ = members_.transposed(size_of(seen_), &limiter);
}

// The heaviest literals, for as long as no two of them fit together.
void Cliques::read_row(const Model& model, int i, Line row, double sign) {
  limiter_.tick(Index{20} * row.size());
  const double limit = sign > 0 ? model.row_upper[i] : -model.row_lower[i];
  Activity activity;
  Entries literals;
  for (const auto [j, entry] : row) {
    activity.add(sign * entry, model.lower[j], model.upper[j]);
    if (model.is_binary(j)) literals.push_back({literal_of(j, sign * entry > 0), std::abs(entry)});
  }
  const double room = limit - activity.least();
  const double clear_excess = room + tol::kLeastExcess * (1 + std::abs(limit) + room);
  std::stable_sort(literals.begin(), literals.end(),
                   [](Entry a, Entry b) { return a.value > b.value; });
  int size = 1;
  while (size < size_of(literals) && literals[size - 1].value + literals[size].value > clear_excess)
    ++size;
  if (size < 2) return;
  literals.resize(size);
  members_.add_line(line_of(literals));
  const bool is_one_sided = std::isinf(model.row_lower[i]) || std::isinf(model.row_upper[i]);
  row_of_.push_back(is_one_sided && size == row.size() && literals[0].value <= room ? i : -1);
}

void Cliques::spend(Index work) {
  work_ += work;
  limiter_.tick(2 * work);
}

void Cliques::keep_neighbours(int literal, Indices& candidates) {
  ++stamp_;
  for (const Entry& clique : containing_[literal]) {
    for (const Entry& member : members_[clique.index]) seen_[member.index] = stamp_;
    spend(members_[clique.index].size() + 2);
  }
  const auto is_apart = [&](int other) {
    return seen_[other] != stamp_ || other / 2 == literal / 2;
  };
  spend(size_of(candidates));
  candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_apart),
                   candidates.end());
}

Indices Cliques::common_neighbours(const Indices& clique) {
  Indices order = clique;
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return containing_[a].size() < containing_[b].size(); });
  Indices candidates;
  ++stamp_;
  for (const int literal : clique) seen_[literal] = seen_[literal ^ 1] = stamp_;
  for (const Entry& other : containing_[order[0]]) {
    for (const Entry& member : members_[other.index]) {
      if (std::exchange(seen_[member.index], stamp_) != stamp_) candidates.push_back(member.index);
    }
    spend(members_[other.index].size() + 2);
  }
  for (int k = 1; k < size_of(order) && !candidates.empty(); ++k)
    keep_neighbours(order[k], candidates);
  return candidates;
}

// Takes the heaviest candidate again and again, while it weighs at least `least_weight`.
void Cliques::grow(Indices& clique, Indices& candidates, const Numbers& weights,
                   double least_weight) {
  while (!candidates.empty() && work_ < 2 * allowance_) {
    const int best = *std::max_element(candidates.begin(), candidates.end(),
                                       [&](int a, int b) { return weights[a] < weights[b]; });
    if (weights[best] < least_weight) return;
    clique.push_back(best);
    keep_neighbours(best, candidates);
  }
}

void Cliques::add_cuts(const Numbers& x, CutPool& pool) {
  work_ = 0;
  Numbers weights(seen_.size());
  Indices seeds;
  for (int literal = 0; literal < size_of(weights); ++literal) {
    weights[literal] = literal % 2 == 1 ? x[literal / 2] : 1 - x[literal / 2];
    if (containing_[literal].size() > 1 && fractionality(weights[literal]) > tol::kLeastFraction)
      seeds.push_back(literal);
  }
  std::stable_sort(seeds.begin(), seeds.end(),
                   [&](int a, int b) { return weights[a] > weights[b]; });
  Flags is_covered(weights.size());
  Entries entries;
  for (const int seed : seeds) {
    if (work_ > allowance_) break;
    if (is_covered[seed]) continue;
    Indices clique{seed};
    Indices candidates = common_neighbours(clique);
    grow(clique, candidates, weights, tol::kOnBound);
    double total = 0;
    for (const int literal : clique) total += weights[literal];
    if (total < 1 + tol::kLeastFraction) continue;
    grow(clique, candidates, weights, -kInfinity);
    for (const int literal : clique) is_covered[literal] = true;
    const double limit = as_row(clique, entries);
    pool.offer(entries, limit);
  }
}

void Cliques::merge_rows(Model& model) {
  allowance_ *= 20;
  Flags kept(model.rows(), true);
  Indices shared(members_.lines());
  Numbers uncovered(seen_.size());
  SparseMatrix rows;
  Numbers limits;
  Entries entries;
  Index spare_nonzeros = model.by_column.nonzeros() / 2;
  for (int k = 0; k < members_.lines() && work_ < allowance_ && spare_nonzeros > 0; ++k) {
    if (row_of_[k] < 0 || !kept[row_of_[k]]) continue;
    Indices clique;
    for (const Entry& member : members_[k]) clique.push_back(member.index);
    Indices candidates = common_neighbours(clique);
    if (candidates.empty()) continue;
    grow(clique, candidates, uncovered, -kInfinity);
    for (const int literal : clique) {
      --uncovered[literal];
      spend(containing_[literal].size());
      for (const auto [other, one] : containing_[literal]) {
        const int i = row_of_[other];
        if (++shared[other] < members_[other].size() || i < 0 || !kept[i]) continue;
        kept[i] = false;
        spare_nonzeros += members_[other].size();
      }
    }
    for (const int literal : clique) {
      for (const Entry& other : containing_[literal]) shared[other.index] = 0;
    }
    limits.push_back(as_row(clique, entries));
    rows.add_line(line_of(entries));
    spare_nonzeros -= size_of(clique);
  }
  if (limits.empty()) return;
  model.keep_rows(kept);
  model.add_rows(rows, limits);
}

}  // namespace optimlab::linear
