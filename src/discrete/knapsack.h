#pragma once

#include <cstdint>
#include <vector>

#include "core/traced_run.h"

// The 0/1 knapsack problem. Every method expects run.x to be all zeros.
namespace optimlab::discrete {

using Units = std::int64_t;

// Weights are also held as whole numbers of a small unit, so that their sums are exact and all
// methods agree on what fits. Decimal weights get a decimal unit: 0.1 and 0.2 fit into 0.3.
struct Knapsack {
  Knapsack(const double* item_values, const double* item_weights, int count, double limit);

  int size;
  const double* values;
  const double* weights;
  double capacity;

  std::vector<Units> units;    // an item that cannot fit has room + 1
  std::vector<double> copies;  // that each item stands for
  Units room = 0;              // at most 2^60 or so, which leaves space for sums
  double units_per_weight = 1;
  bool decimal = false;

  // The items by falling value per weight, ties in their given order.
  std::vector<int> by_ratio(Limiter& limiter) const;
  // How much of an item goes into the room that is left, if the whole of it does not.
  double share_that_fits(int item, Units left) const;
};

// The least power of ten that makes all the numbers in (0, most] whole, or 0 if there is none.
double decimal_scale(const double* numbers, int count, double most);

// Copies of an item that are taken or left together. Settled ones are known to be taken.
struct Piece {
  int item;
  double copies;
  bool settled;
};

// Settles the copies that an optimum can be trusted to have, and bundles those in doubt by 1, 2, 4
// and so on, from which any number of them can be made up. The counts are finite.
std::vector<Piece> bundle_copies(const Knapsack& sack, const double* counts, Limiter& limiter);

// Gives `sack`, whose items are the pieces, the exact weights of these in the unit of `items`.
// Settled pieces are taken off the room, and weigh nothing.
void weigh_pieces(const Knapsack& items, const std::vector<Piece>& pieces, Knapsack& sack);

enum class GreedyRule : std::uint8_t { Heaviest, Lightest, Ratio };

void pack_greedily(const Knapsack& sack, GreedyRule rule, Run& run);
void solve_relaxation(const Knapsack& sack, Run& run);
void enumerate_subsets(const Knapsack& sack, Run& run);
void solve_by_recursion(const Knapsack& sack, Run& run);

// `table` is null, or has room + 1 rows and size + 1 columns, stored column after column.
void solve_by_table(const Knapsack& sack, double* table, Run& run);

struct TreeOptions {
  bool best_first;
  bool fractional_bound;
  bool branch_on_fraction;
  bool whole_tree;  // no node is cut off, not even one that is too heavy
};

void branch_and_bound(const Knapsack& sack, const TreeOptions& options, Run& run);

// Keeps `gap` at the most by which the optimum can exceed run.f.
void solve_by_core(const Knapsack& sack, double& gap, Run& run);

}  // namespace optimlab::discrete
