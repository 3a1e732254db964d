#include <algorithm>

#include "core/filling.h"
#include "graph/min_plus.h"
#include "graph/paths.h"

namespace optimlab::graph {

namespace {

// Distances in square tiles, each of them contiguous, padded with vertices that have no edges.
// They are held shifted by potentials so that none is negative: around a cycle of weight zero,
// rounding errors would otherwise double with each vertex.
class Distances {
 public:
  Distances(const Edges& edges, const double* weights, const std::vector<double>& potential,
            Limiter& limiter)
      : vertices_(edges.vertices),
        tiles_((vertices_ + kSide - 1) / kSide),
        cells_(tiles_ * tiles_ * kSide * kSide),
        potential_(potential) {
    fill_in_time(cells_.begin(), cells_.size(), kInfinity, limiter);
    const auto connect = [&](int tail, int head, double weight) {
      const double shifted = std::max(weight + (potential[tail] - potential[head]), 0.0);
      at(tail, head) = std::min(at(tail, head), shifted);
    };
    for (int vertex = 0; vertex < vertices_; ++vertex) at(vertex, vertex) = 0;
    for (int edge = 0; edge < edges.size; ++edge) {
      connect(edges.tail(edge), edges.head(edge), weights[edge]);
      if (!edges.directed) connect(edges.head(edge), edges.tail(edge), weights[edge]);
    }
  }

  // The run's value is the sum of the finite distances, added up as R's sum() would.
  void write(Run& run) {
    long double total = 0;
    double* cell = run.x;
    for (Index to = 0; to < vertices_; ++to) {
      for (Index first = 0; first < vertices_; first += kSide) {
        const double* shifted = &at(first, to);
        for (Index from = first; from < std::min(first + kSide, vertices_); ++from) {
          const double distance = *cell++ = *shifted++ - (potential_[from] - potential_[to]);
          if (distance < kInfinity) total += distance;
        }
      }
    }
    run.f = static_cast<double>(total);
  }

  // The textbook's three loops, with a step for each distance that falls.
  void close_step_by_step(Run& run) {
    write(run);
    run.add_iterate();
    for (Index via = 0; via < vertices_; ++via) {
      for (Index from = 0; from < vertices_; ++from) {
        for (Index to = 0; to < vertices_; ++to) {
          if (at(from, via) + at(via, to) >= at(from, to)) continue;
          const double before = unshifted(from, to);
          at(from, to) = at(from, via) + at(via, to);
          const double after = run.x[to * vertices_ + from] = unshifted(from, to);
          run.add_step("improve", {shown(via), shown(from), shown(to), before, after});
        }
        run.evaluate(vertices_);
      }
      ++run.iterations;
      run.add_iterate();
    }
  }

  // The same, a tile's worth of intermediate vertices at a time: first among themselves, then
  // in their own rows and columns, then everywhere else.
  void close_by_tiles(Run& run) {
    for (Index k = 0; k < tiles_; ++k) {
      close_tile(tile(k, k));
      for (Index other = 0; other < tiles_; ++other) {
        if (other == k) continue;
        min_plus(tile(k, other), tile(k, k), tile(k, other));
        min_plus(tile(other, k), tile(other, k), tile(k, k));
        run.limiter.tick(Limiter::kWorkPerCheck);
      }
      for (Index i = 0; i < tiles_; ++i) {
        for (Index j = 0; j < tiles_; ++j) {
          if (i != k && j != k) min_plus(tile(i, j), tile(i, k), tile(k, j));
        }
        run.limiter.tick(Limiter::kWorkPerCheck);
      }
      run.iterations = std::min((k + 1) * kSide, vertices_);
      run.evaluations = run.iterations * vertices_ * vertices_;
    }
  }

 private:
  static constexpr Index kSide = kTileSide;

  double* tile(Index i, Index j) { return &cells_[(i * tiles_ + j) * kSide * kSide]; }
  double& at(Index from, Index to) {
    return tile(to / kSide, from / kSide)[to % kSide * kSide + from % kSide];
  }
  double unshifted(Index from, Index to) {
    return at(from, to) - (potential_[from] - potential_[to]);
  }

  static void close_tile(double* cells) {
    for (Index k = 0; k < kSide; ++k) {
      for (Index i = 0; i < kSide; ++i) {
        const double first_leg = cells[i * kSide + k];
        if (first_leg == kInfinity) continue;
        for (Index j = 0; j < kSide; ++j) {
          cells[i * kSide + j] = std::min(cells[i * kSide + j], first_leg + cells[k * kSide + j]);
        }
      }
    }
  }

  Index vertices_;
  Index tiles_;
  Buffer<double> cells_;
  const std::vector<double>& potential_;
};

}  // namespace

Walk floyd_warshall(const Edges& edges, const double* weights, Run& run) {
  run.name_columns({"via", "from", "to", "before", "distance"});
  std::vector<double> potential;
  Walk cycle = find_negative_cycle(edges, weights, potential, run.limiter);
  if (!cycle.empty()) {
    run.finish(Status::Unbounded,
               "`cycle` has a negative weight; `bellman_ford()` tells which vertices still have a "
               "shortest path.");
    return cycle;
  }
  const double started = Limiter::now();
  Distances distances(edges, weights, potential, run.limiter);
  // Writing the matrix out takes about as long as filling it did.
  run.limiter.set_aside(Limiter::now() - started);
  try {
    run.tracing() ? distances.close_step_by_step(run) : distances.close_by_tiles(run);
  } catch (...) {
    distances.write(run);
    throw;
  }
  distances.write(run);
  run.finish(Status::Optimal, "No detour through any vertex shortens a path.");
  return {};
}

}  // namespace optimlab::graph
