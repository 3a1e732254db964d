#include "bridge/convert.h"
#include "bridge/linear_results.h"
#include "linear/teaching/branch_and_bound.h"
#include "linear/teaching/cutting_planes.h"

namespace {

using namespace optimlab;
using namespace optimlab::linear;
using Rcpp::Named;

constexpr Index kMostRecordedNumbers = 2000000;

const Choices<BadStart> kBadStarts = {{"dependent", BadStart::Dependent},
                                      {"infeasible", BadStart::Infeasible},
                                      {"not_a_vertex", BadStart::NotAVertex},
                                      {"no_vertices", BadStart::NoVertices}};
const Choices<NodeOrder> kNodeOrders = {{"depth_first", NodeOrder::Depth},
                                        {"breadth_first", NodeOrder::Breadth},
                                        {"best_first", NodeOrder::BestBound}};
const Choices<NodeFate> kFates = {{"open", NodeFate::Open},
                                  {"branched", NodeFate::Branched},
                                  {"infeasibility", NodeFate::Infeasible},
                                  {"optimality", NodeFate::Integral},
                                  {"dominance", NodeFate::Dominated},
                                  {"unbounded", NodeFate::Unbounded}};

InequalityForm form_from_r(SEXP form) {
  return {to_matrix(list_element(form, "rows")), to_vector(list_element(form, "rhs")),
          to_vector(list_element(form, "cost"))};
}

// Positions count from 1 in R.
int position_to_r(int position) { return position < 0 ? NA_INTEGER : position + 1; }

Rcpp::List step_to_r(const VertexStep& step) {
  Rcpp::IntegerVector basis(step.corner.basis.begin(), step.corner.basis.end());
  for (int& row : basis) ++row;
  return Rcpp::List::create(
      Named("basis") = basis, Named("inverse") = to_r(step.corner.inverse),
      Named("vertex") = to_r(step.corner.vertex), Named("u") = to_r(step.corner.multipliers),
      Named("leaving") = position_to_r(step.leaving), Named("direction") = to_r(step.direction),
      Named("rates") = to_r(step.rates), Named("ratios") = to_r(step.ratios),
      Named("entering") = position_to_r(step.entering),
      Named("lambda") = step.leaving < 0 ? NA_REAL : step.length);
}

Rcpp::List cut_to_r(const ChvatalCut& cut) {
  return Rcpp::List::create(Named("multipliers") = to_r(cut.multipliers),
                            Named("alpha") = to_r(cut.alpha), Named("beta") = cut.beta);
}

template <class Item, class Convert>
Rcpp::List list_of(const std::vector<Item>& items, const Convert& convert) {
  Rcpp::List list(items.size());
  for (int k = 0; k < size_of(items); ++k) list[k] = convert(items[k]);
  return list;
}

Rcpp::List tree_to_r(const std::vector<TreeNode>& tree, int columns, double sign) {
  const auto column_of = [&](const auto& field) {
    Rcpp::NumericVector values(tree.size());
    std::transform(tree.begin(), tree.end(), values.begin(), field);
    return values;
  };
  Rcpp::NumericMatrix points(size_of(tree), columns);
  for (int k = 0; k < size_of(tree); ++k) {
    for (int j = 0; j < columns; ++j) points(k, j) = tree[k].x.empty() ? NA_REAL : tree[k].x[j];
  }
  using Node = const TreeNode&;
  return Rcpp::List::create(
      Named("parent") = column_of([](Node node) { return node.parent; }),
      Named("depth") = column_of([](Node node) { return node.depth; }),
      Named("column") = column_of([](Node node) { return node.column; }),
      Named("is_upper") = column_of([](Node node) { return node.is_upper; }),
      Named("limit") = column_of([](Node node) { return node.limit; }),
      Named("visit") = column_of([](Node node) { return node.visit; }),
      Named("fate") = kFates.names_of(tree, [](Node node) { return node.fate; }),
      Named("bound") = column_of([&](Node node) { return sign * node.bound + 0.0; }),
      Named("incumbent") = column_of([&](Node node) { return sign * node.incumbent + 0.0; }),
      Named("x") = points);
}

}  // namespace

// `bad_start` says what was wrong with the start, or is empty.
// [[Rcpp::export(rng = false)]]
SEXP cpp_vertex_simplex(SEXP problem) {
  LinearSession run(problem);
  VertexOptions options;
  options.rule = pivot_rule_in(problem);
  for (const double row : numbers_from_r(run.option("basis")))
    options.basis.push_back(static_cast<int>(row) - 1);
  options.start = vector_of(numbers_from_r(run.option("start")));
  options.most_pivots = run.limit();
  std::vector<VertexStep> steps;
  Index room = kMostRecordedNumbers;
  options.visit = [&](const VertexStep& step) {
    room -= step.corner.inverse.size() + 2 * step.rates.size() + 100;
    if (room >= 0) steps.push_back(step);
    run.record(numbers_of(step.corner.vertex));
  };
  LpResult result;
  const char* bad_start = "";
  const auto solve = [&] {
    try {
      vertex_simplex(form_from_r(run.option("form")), options, run.limiter(), result);
    } catch (const BadStart& reason) {
      bad_start = kBadStarts.name_of(reason);
    }
  };
  return run.report(result, solve, [&](Rcpp::List& fields) {
    fields["steps"] = list_of(steps, step_to_r);
    fields["bad_start"] = bad_start;
  });
}

// The `rows` and the `x` of one basic solution after another.
// [[Rcpp::export(rng = false)]]
SEXP cpp_basic_solutions(SEXP form) {
  Limiter limiter = interruptible_limiter();
  Indices rows;
  Numbers points;
  std::vector<bool> feasible;
  for_each_basic_solution(form_from_r(form), limiter,
                          [&](const Indices& basis, const Vector& x, bool holds) {
                            for (const int row : basis) rows.push_back(position_to_r(row));
                            points.insert(points.end(), x.data(), x.data() + x.size());
                            feasible.push_back(holds);
                          });
  return Rcpp::List::create(Named("rows") = rows, Named("x") = numbers_to_r(points),
                            Named("feasible") = feasible);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_combine_rows(SEXP form, SEXP multipliers) {
  return cut_to_r(combine_rows(form_from_r(form), to_vector(multipliers)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_cutting_planes(SEXP problem) {
  LinearSession run(problem);
  const CuttingPlaneOptions options{run.limit(),
                                    [&](const Vector& x) { run.record(numbers_of(x)); }};
  CuttingPlaneResult result;
  const char* bad_start = "";
  int bad_row = -1;
  const auto solve = [&] {
    try {
      cutting_planes(form_from_r(run.option("form")), options, run.limiter(), result);
    } catch (const BadStart& reason) {
      bad_start = kBadStarts.name_of(reason);
    } catch (const IrrationalRow& irrational) {
      bad_row = irrational.row;
    }
  };
  return run.report(result.lp, solve, [&](Rcpp::List& fields) {
    fields["cuts"] = list_of(result.cuts, cut_to_r);
    fields["bad_start"] = bad_start;
    fields["bad_row"] = position_to_r(bad_row);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_branch_and_bound(SEXP problem) {
  LinearSession run(problem);
  const NodeOrder order = kNodeOrders.in(problem, "order");
  MilpResult result;
  std::vector<TreeNode> tree;
  const auto solve = [&] {
    branch_and_bound(run.model(), order, list_flag(problem, "up_first"), run.milp_options(),
                     run.limiter(), result, tree);
  };
  return run.report(result, solve, [&](Rcpp::List& fields) {
    fields["tree"] = tree_to_r(tree, run.model().columns(), run.sign());
  });
}
