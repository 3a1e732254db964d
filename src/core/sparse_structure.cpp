#include "core/sparse_structure.h"

#include <algorithm>
#include <numeric>

#include "core/sparse_order.h"
#include "core/status.h"

namespace optimlab {

namespace {

// Two gigabytes of numbers.
constexpr Index kLargestFactor = 250000000;
// A column with no more entries than this is quicker to eliminate from a list of its updates.
constexpr int kThinColumn = 5;

void check_factor_size(Index entries) {
  if (entries <= kLargestFactor) return;
  throw Halt{{Status::Stalled,
              "The variables are so interlinked that factorising the problem would take over 2 GB "
              "of memory; try a smaller or a sparser model."}};
}

std::vector<int> inverse_order(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int k = 0; k < static_cast<int>(order.size()); ++k) position[order[k]] = k;
  return position;
}

// Column k of the factor belongs to the node order[k]. It has below[k] entries under the diagonal,
// of which the first is in row parent[k]. A root's parent is the number of columns.
struct EliminationTree {
  std::vector<int> order;
  std::vector<int> parent;
  std::vector<int> below;
  int thin_columns = 0;

  int size() const { return static_cast<int>(order.size()); }
};

// The entries of row k are on the paths from its entries in the matrix up to k.
EliminationTree elimination_tree(const Adjacency& graph, std::vector<int> order, Limiter& limiter) {
  const int size = graph.size();
  const std::vector<int> position = inverse_order(order);
  EliminationTree tree{std::move(order), std::vector<int>(size, size), std::vector<int>(size)};
  std::vector<int> reached_from(size, -1);
  Index total = 0;
  for (int k = 0; k < size; ++k) {
    Index found = 0;
    for (const int node : graph[tree.order[k]]) {
      for (int j = position[node]; j < k && reached_from[j] != k; j = tree.parent[j]) {
        if (tree.parent[j] == size) tree.parent[j] = k;
        reached_from[j] = k;
        ++tree.below[j];
        ++found;
      }
    }
    limiter.tick(found + graph.degree(tree.order[k]));
    check_factor_size(total += found);
  }
  return tree;
}

// An order with the same fill: first the subtrees of thin columns, and then the rest in postorder
// with the longest child last, which puts columns of like pattern side by side.
EliminationTree regrouped(const EliminationTree& tree) {
  const int size = tree.size();
  std::vector<unsigned char> thick(size + 1);
  std::vector<int> sequence;
  std::vector<int> others;
  for (int k = 0; k < size; ++k) {
    thick[k] |= tree.below[k] > kThinColumn;
    thick[tree.parent[k]] |= thick[k];
    (thick[k] ? others : sequence).push_back(k);
  }
  EliminationTree result;
  result.thin_columns = static_cast<int>(sequence.size());
  std::stable_sort(others.begin(), others.end(),
                   [&](int a, int b) { return tree.below[a] < tree.below[b]; });
  std::vector<int> first_child(size + 1, -1);
  std::vector<int> sibling(size, -1);
  for (auto k = others.rbegin(); k != others.rend(); ++k) {
    sibling[*k] = first_child[tree.parent[*k]];
    first_child[tree.parent[*k]] = *k;
  }
  for (int k = size; k != size || first_child[size] >= 0;) {
    const int child = first_child[k];
    if (child < 0) {
      sequence.push_back(k);
      k = tree.parent[k];
    } else {
      first_child[k] = sibling[child];
      k = child;
    }
  }
  std::vector<int> position = inverse_order(sequence);
  position.push_back(size);
  for (const int k : sequence) {
    result.order.push_back(tree.order[k]);
    result.parent.push_back(position[tree.parent[k]]);
    result.below.push_back(tree.below[k]);
  }
  return result;
}

// How many columns from `first` on make one panel. A column may join its child or its sibling, as
// long as few zeros must be stored for it.
int panel_width(const EliminationTree& tree, int first) {
  constexpr double kZeroShare = 0.2;
  constexpr double kFreeZerosPerColumn = 2;
  if (first < tree.thin_columns) return 1;
  double entries = tree.below[first];
  int width = 1;
  for (; width < FactorStructure::kWidestPanel && first + width < tree.size(); ++width) {
    const int k = first + width;
    const int parent = tree.parent[k - 1];
    if (parent == tree.size() || (parent != k && parent != tree.parent[k])) break;
    entries += tree.below[k];
    // Siblings have no rows but their parent's.
    const double rows = parent == k ? tree.below[k] : tree.below[parent] + 1;
    const double stored = (width + 1) * (rows + 0.5 * width);
    if (stored - entries > kZeroShare * stored + kFreeZerosPerColumn * (width + 1)) break;
  }
  return width;
}

// A panel has the rows of its columns in the matrix, and those that its children leave to it.
void find_panels(const Adjacency& graph, const EliminationTree& tree,
                 const std::vector<int>& position, FactorStructure& structure, Limiter& limiter) {
  std::vector<int>& rows = structure.rows;
  std::vector<int> listed_in(tree.size(), -1);
  std::vector<int> first_child(tree.size(), -1);  // by the column that is their first row below
  std::vector<int> sibling;
  for (int first = 0; first < tree.size();) {
    const int index = static_cast<int>(structure.panels.size());
    const int end = first + panel_width(tree, first);
    Panel panel{first, end - first, 0, static_cast<int>(rows.size()),
                static_cast<int>(structure.storage())};
    const auto list = [&](int row) {
      if (row < end || listed_in[row] == index) return;
      listed_in[row] = index;
      rows.push_back(row);
    };
    for (int k = first; k < end; ++k) rows.push_back(k);
    for (int k = first; k < end; ++k) {
      structure.panel_of.push_back(index);
      for (const int node : graph[tree.order[k]]) list(position[node]);
      for (int child = first_child[k]; child >= 0; child = sibling[child]) {
        const Panel& from = structure.panels[child];
        for (int i = from.width; i < from.height; ++i) list(rows[from.first_row + i]);
      }
    }
    panel.height = static_cast<int>(rows.size()) - panel.first_row;
    std::sort(rows.begin() + panel.first_row + panel.width, rows.end());
    sibling.push_back(-1);
    if (panel.height > panel.width) {
      int& head = first_child[rows[panel.first_row + panel.width]];
      sibling.back() = head;
      head = index;
    }
    structure.panels.push_back(panel);
    check_factor_size(structure.storage());
    limiter.tick(Index{panel.height} * (panel.width + 8));
    first = end;
  }
}

int slot_in_factor(const FactorStructure& structure, int row, int column) {
  const Panel& panel = structure.panels[structure.panel_of[column]];
  const int* rows = structure.rows_of(panel);
  // In a dense panel there is no need to search.
  Index place = row - panel.first_column;
  if (place >= panel.height || rows[place] != row)
    place = std::lower_bound(rows, rows + panel.height, row) - rows;
  return panel.first_value + (column - panel.first_column) * panel.height + static_cast<int>(place);
}

}  // namespace

FactorStructure analyse_pattern(const SymmetricPattern& pattern, Limiter& limiter) {
  check_factor_size(pattern.entries());
  const Adjacency graph(pattern, limiter);
  const EliminationTree tree = regrouped(
      elimination_tree(graph, fill_reducing_order(graph, pattern.leading, limiter), limiter));
  const std::vector<int> position = inverse_order(tree.order);
  FactorStructure structure;
  structure.order = tree.order;
  structure.thin_columns = tree.thin_columns;
  for (const double below : tree.below) structure.operations += (below + 1) * (below + 1);
  find_panels(graph, tree, position, structure, limiter);

  structure.entry_slots.reserve(pattern.entries());
  for (Index k = 0; k < pattern.entries(); ++k) {
    limiter.tick(8);
    const auto [column, row] = std::minmax(position[pattern.rows[k]], position[pattern.columns[k]]);
    structure.entry_slots.push_back(slot_in_factor(structure, row, column));
  }
  for (int k = 0; k < tree.thin_columns; ++k) {
    const Panel& panel = structure.panels[k];
    const int* rows = structure.rows_of(panel);
    limiter.tick(Index{8} * panel.height);
    for (int j = 1; j < panel.height; ++j) {
      for (int i = j; i < panel.height; ++i)
        structure.thin_slots.push_back(slot_in_factor(structure, rows[i], rows[j]));
    }
  }
  return structure;
}

}  // namespace optimlab
