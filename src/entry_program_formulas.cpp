#include "bridge/compile.h"
#include "bridge/convert.h"
#include "bridge/session.h"
#include "program/structure/graph_model.h"

namespace {

using optimlab::Op;
using optimlab::structure::ExpressionGraph;
using optimlab::structure::Term;
using Rcpp::Named;

// A row for each term: its node, its scale and its offset.
Rcpp::NumericMatrix term_rows(const Term* first, const Term* last) {
  Rcpp::NumericMatrix rows(static_cast<int>(last - first), 3);
  for (int i = 0; i < rows.nrow(); ++i)
    rows(i, Rcpp::_) =
        Rcpp::NumericVector{static_cast<double>(first[i].node), first[i].scale, first[i].offset};
  return rows;
}

const char* operation_name(Op op) {
  if (optimlab::is_primitive(op)) return optimlab::primitive(op).name;
  if (op == Op::Sum) return "+";
  return op == Op::Select ? "ifelse" : op == Op::Maximum ? "max" : "min";
}

}  // namespace

// A program written out: the `operations` and `operands` of its nodes, of which the variables come
// first, and the terms that are its `values`. NULL if it takes more than `most` nodes, or has none.
// [[Rcpp::export(rng = false)]]
SEXP cpp_expression_graph(SEXP program, int variables, int most) {
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  ExpressionGraph graph(variables);
  std::vector<Term> values;
  try {
    values = unroll(Rcpp::XPtr<optimlab::Compiled>(program)->program, graph, limiter).values;
  } catch (const optimlab::structure::Obstacle&) {
    return R_NilValue;
  }
  if (graph.size() > most) return R_NilValue;
  Rcpp::CharacterVector operations(graph.size() - 1);
  Rcpp::List operands(graph.size() - 1);
  for (int id = 1; id < graph.size(); ++id) {
    operations[id - 1] = operation_name(graph[id].op);
    operands[id - 1] = term_rows(graph.operands(id).begin(), graph.operands(id).end());
  }
  return Rcpp::List::create(
      Named("operations") = operations, Named("operands") = operands,
      Named("values") = term_rows(values.data(), values.data() + values.size()));
}
