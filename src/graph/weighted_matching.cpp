// A largest matching pairs every vertex of a smallest cover with one outside it. So the cover gives
// the rows of an assignment problem, and the other vertices its columns.
#include <algorithm>

#include "core/assignment.h"
#include "graph/matching.h"
#include "graph/traversal.h"

namespace optimlab::graph {

namespace {

// The edges from each row to a column. Where a row may stay single, its last option is a column of
// its own: itself, at no cost and over no edge.
class Pairs {
 public:
  Pairs(const Edges& edges, const double* weights, double sign, const std::vector<bool>& is_row,
        bool may_stay_single, Limiter& limiter)
      : offsets_(edges.vertices + 1, 0) {
    const auto for_each = [&](auto take) {
      for (int edge = 0; edge < edges.size; ++edge) {
        limiter.tick(4);
        if (is_row[edges.tail(edge)] == is_row[edges.head(edge)]) continue;
        const int row = is_row[edges.tail(edge)] ? edges.tail(edge) : edges.head(edge);
        if (may_stay_single && sign * weights[edge] >= 0) continue;
        take(row, edges.other_end(edge, row), edge);
      }
      for (int row = 0; may_stay_single && row < edges.vertices; ++row) take(row, row, kNone);
    };
    for_each([&](int row, int, int) { ++offsets_[row + 1]; });
    for (int row = 0; row < edges.vertices; ++row) offsets_[row + 1] += offsets_[row];
    std::vector<int> next(offsets_.begin(), offsets_.end());
    columns_ = Buffer<int>(next.back());
    edges_ = Buffer<int>(next.back());
    costs_ = Buffer<double>(next.back());
    for_each([&](int row, int column, int edge) {
      const int place = next[row]++;
      columns_[place] = column;
      edges_[place] = edge;
      costs_[place] = edge == kNone ? 0 : sign * weights[edge];
    });
  }

  Assignment::Options of(int row) const {
    const int first = offsets_[row];
    return {columns_.begin() + first, costs_.begin() + first, offsets_[row + 1] - first};
  }
  int edge(const Assignment::Choice& choice) const {
    return edges_[offsets_[choice.row] + choice.option];
  }

 private:
  Buffer<int> offsets_;
  Buffer<int> columns_;
  Buffer<int> edges_;
  Buffer<double> costs_;
};

// The cover, or for a matching of any size the smaller side.
std::vector<bool> choose_rows(const Edges& edges, bool largest, MatchingProof& proof, Run& run) {
  std::vector<bool> is_row(edges.vertices);
  Buffer<double> found(largest ? edges.size : edges.vertices, 0);
  Run inner(run.limiter, found.begin(), found.size());
  if (largest) {
    proof = bipartite_matching(edges, inner);
    for (const int vertex : proof.cover) is_row[vertex] = true;
  } else {
    proof.odd_cycle = split_in_two(edges, inner);
    const bool second = 2 * std::count(found.begin(), found.end(), 1.0) < found.size();
    for (int vertex = 0; vertex < edges.vertices; ++vertex) {
      is_row[vertex] = (found[vertex] == 1) == second;
    }
  }
  if (!proof.odd_cycle.empty()) run.outcome = inner.outcome;
  return is_row;
}

}  // namespace

MatchingProof weighted_matching(const Edges& edges, const double* weights, MatchingGoal goal,
                                Run& run) {
  run.name_columns({"change", "total"});
  run.add_iterate();
  MatchingProof proof;
  const std::vector<bool> is_row = choose_rows(edges, goal.largest, proof, run);
  if (!proof.odd_cycle.empty()) return proof;
  const double sign = goal.maximize ? -1 : 1;
  const Pairs pairs(edges, weights, sign, is_row, !goal.largest, run.limiter);
  Assignment assignment(
      edges.vertices, edges.vertices, [&](int row) { return pairs.of(row); }, run.limiter);
  std::vector<int> edge_of(edges.vertices, kNone);
  for (int row = 0; row < edges.vertices; ++row) {
    if (!is_row[row]) continue;
    Walk path;
    double change = 0;
    for (const Assignment::Choice& choice : assignment.add(row)) {
      const int taken = pairs.edge(choice);
      if (const int left = std::exchange(edge_of[choice.row], taken); left != kNone) {
        path.push_back(along(left, edges.head(left) == choice.row));
        run.x[left] = 0;
        change -= weights[left];
      }
      if (taken == kNone) continue;
      path.push_back(along(taken, edges.tail(taken) == choice.row));
      run.x[taken] = 1;
      change += weights[taken];
    }
    run.evaluations = assignment.options_seen();
    if (path.empty()) continue;
    run.f += change;
    ++run.iterations;
    if (!run.tracing()) continue;
    run.add_step(path.size() % 2 == 1 ? "augment" : "exchange", {change, run.f}, path);
    run.add_iterate();
  }
  for (int vertex = 0; vertex < edges.vertices; ++vertex) {
    proof.potential.push_back(sign *
                              (assignment.row_price(vertex) + assignment.column_price(vertex)));
  }
  run.finish(Status::Optimal, std::string(goal.largest ? "No matching is larger, and none as large"
                                                       : "No matching of any size") +
                                  (goal.maximize ? " weighs more." : " weighs less."));
  return proof;
}

}  // namespace optimlab::graph
