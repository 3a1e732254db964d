#include <algorithm>
#include <optional>
#include <string>

#include "bridge/result_matrix.h"
#include "bridge/traced_results.h"
#include "discrete/knapsack.h"
#include "solve/several_knapsacks.h"

namespace {

using namespace optimlab;
using namespace optimlab::discrete;
using Rcpp::Named;

Knapsack knapsack_of(SEXP problem) {
  SEXP values = list_element(problem, "values");
  return {REAL_RO(values), REAL_RO(list_element(problem, "weights")), Rf_length(values),
          list_number(problem, "capacity")};
}

// The 0/1 problem, whose items may be `pieces` of others.
Knapsack pieces_or_items(SEXP problem) {
  Knapsack sack = knapsack_of(problem);
  SEXP given = list_element(problem, "pieces");
  if (given == R_NilValue) return sack;
  const int* items = INTEGER_RO(list_element(given, "item"));
  const double* copies = REAL_RO(list_element(given, "copies"));
  const int* settled = LOGICAL_RO(list_element(given, "settled"));
  std::vector<Piece> pieces(sack.size);
  for (int k = 0; k < sack.size; ++k) pieces[k] = {items[k] - 1, copies[k], settled[k] != 0};
  weigh_pieces(knapsack_of(list_element(problem, "whole")), pieces, sack);
  return sack;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_knapsack_bundles(SEXP problem) {
  Limiter limiter(kInfinity, [](double) { check_interrupt(); });
  std::vector<int> items;
  std::vector<double> copies;
  std::vector<bool> settled;
  const double* counts = REAL_RO(list_element(problem, "counts"));
  for (const Piece& piece : bundle_copies(knapsack_of(problem), counts, limiter)) {
    items.push_back(piece.item + 1);
    copies.push_back(piece.copies);
    settled.push_back(piece.settled);
  }
  return Rcpp::List::create(Named("item") = items, Named("copies") = copies,
                            Named("settled") = settled);
}

// The rows of the dynamic-programming table, and how many there are to a unit of weight.
// [[Rcpp::export(rng = false)]]
SEXP cpp_knapsack_rows(SEXP problem) {
  const Knapsack sack = pieces_or_items(problem);
  return Rcpp::List::create(Named("rows") = static_cast<double>(sack.room) + 1,
                            Named("per_weight") = sack.units_per_weight,
                            Named("decimal") = sack.decimal);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_knapsack(SEXP problem) {
  const Knapsack sack = pieces_or_items(problem);
  const auto method = Rcpp::as<std::string>(list_element(problem, "method"));
  double gap = kInfinity;
  std::optional<ResultMatrix> table;
  if (list_flag(problem, "keep_table")) table.emplace(sack.room + 1, sack.size + 1);
  const auto solve = [&](Run& run) {
    if (table) table->clear(run.limiter);
    if (method == "greedy_heaviest") return pack_greedily(sack, GreedyRule::Heaviest, run);
    if (method == "greedy_lightest") return pack_greedily(sack, GreedyRule::Lightest, run);
    if (method == "greedy_ratio") return pack_greedily(sack, GreedyRule::Ratio, run);
    if (method == "relaxation") return solve_relaxation(sack, run);
    if (method == "enumeration") return enumerate_subsets(sack, run);
    if (method == "recursion") return solve_by_recursion(sack, run);
    if (method == "dynamic") return solve_by_table(sack, table ? table->cells() : nullptr, run);
    if (method == "auto") return solve_by_core(sack, gap, run);
    branch_and_bound(sack,
                     {list_flag(problem, "best_first"), list_flag(problem, "fractional_bound"),
                      list_flag(problem, "branch_on_fraction"), list_flag(problem, "whole_tree")},
                     run);
  };
  return run_traced(problem, sack.size, solve, [&] {
    return Rcpp::List::create(Named("gap") = gap,
                              Named("table") = table ? table->value() : RObject());
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_several_knapsacks(SEXP problem) {
  const auto numbers = [&](const char* name) {
    return Rcpp::as<std::vector<double>>(list_element(problem, name));
  };
  const SeveralKnapsacks sacks{numbers("values"), numbers("weights"), numbers("capacity"),
                               numbers("counts"), numbers("most")};
  double bound = kInfinity;
  return run_traced(
      problem, static_cast<Index>(sacks.most.size()),
      [&](Run& run) { solve_knapsacks(sacks, bound, run); },
      [&] { return Rcpp::List::create(Named("bound") = bound); });
}
