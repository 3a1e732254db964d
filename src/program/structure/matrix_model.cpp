#include "program/structure/matrix_model.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>
#include <utility>

#include "program/nonsmooth.h"
#include "program/structure/expansion.h"

namespace optimlab::structure {

namespace {

// The square of a sum this long fills a dense block, which a variable for the sum avoids.
constexpr Index kLongSum = 100;
// See name_running_totals().
constexpr std::int32_t kLongChain = 200;
constexpr std::int32_t kTotalsPerName = 10;

bool may_be_quadratic(const Program& program, const Instruction& in, bool multiplies) {
  if (in.op == Op::Fused) {
    const std::vector<Instruction>& group = program.groups[in.c.at];
    return std::all_of(group.begin(), group.end(), [&](const Instruction& member) {
      return may_be_quadratic(program, member, multiplies);
    });
  }
  const Op op = in.op == Op::Map ? in.mapped : in.op;
  if (!in.result.active || !is_primitive(op) || has_kinks(op)) return true;
  if (op == Op::Divide || op == Op::Power) return !in.b.active;
  return op <= Op::Multiply || op == Op::Copy || op == Op::Negate ||
         (op == Op::Square && multiplies);
}

std::string reason_for(const ExpressionGraph& graph, NodeId id) {
  const Node& node = graph[id];
  if (node.is_kink()) return "uses `abs`, `max` or `min` in a way that is not convex";
  if (node.op == Op::Multiply) {
    return graph.operands(id)[1].is_constant() ? "has a coefficient that is not finite"
                                               : "multiplies variables together";
  }
  if (node.op == Op::Divide) return "divides by a variable";
  if (node.op == Op::Select || primitive(node.op).type == ResultType::Truth) {
    return "tests the variables";
  }
  const std::string name = primitive(node.op).name;
  return "uses `" + name.substr(name.front() == '.' ? 1 : 0) + "`";
}

class MatrixReader {
 public:
  MatrixReader(const ModelPrograms& programs, Limiter& limiter)
      : model_(programs), limiter_(limiter) {
    model_.objective = formulas("f", programs.objective);
    model_.equality = formulas("equality", programs.equality);
    model_.inequality = formulas("inequality", programs.inequality);
  }

  MatrixModel run(const std::vector<int>& order, NamedSums named) && {
    const std::vector<Term>& equalities = model_.equality.values;
    const std::vector<Term>& inequalities = model_.inequality.values;
    const auto own = static_cast<Index>(inequalities.size());
    blaming("f", [&] { result_.extras = rewrite_kinks(model_, limiter_).kinds; });
    const std::vector<Term> links = name_running_totals();
    result_.has_lost_constants = model_.graph.has_lost_constants();
    result_.lower = std::move(model_.lower);
    result_.upper = std::move(model_.upper);
    result_.cost.resize(result_.lower.size());
    expander_.emplace(
        model_.graph,
        model_.graph.uses({&model_.objective.values, &equalities, &inequalities, &links}),
        limiter_);
    for (const int signed_row : order) {
      const Index row = std::abs(signed_row) - 1;
      const Index after = row - static_cast<Index>(equalities.size());
      blaming(
          after < 0 ? "equality" : "inequality",
          [&] { add_row(after < 0 ? equalities[row] : inequalities[after], signed_row < 0); },
          rows_.rows() + 1);
    }
    // A piece of a kink, for which the rows that read its variable share the blame.
    for (auto row = inequalities.begin() + own; row != inequalities.end(); ++row) {
      blaming("", [&] { add_row(*row, false); });
    }
    blaming("f", [&] {
      for (const Term& link : links) add_row(link, false);
    });
    blaming("f", [&] { read_objective(named); });
    result_.columns = transposed(rows_, static_cast<Index>(result_.cost.size()));
    return std::move(result_);
  }

 private:
  struct Product {
    double weight;
    Expansion left;
    std::optional<Expansion> right;  // empty for a square
  };

  template <class Work>
  static void blaming(const char* function, const Work& work, Index row = 0) {
    try {
      work();
    } catch (const Obstacle& obstacle) {
      throw Nonlinearity{function, row, obstacle.reason};
    }
  }

  Formulas formulas(const char* function, const Program* program) {
    Formulas result;
    blaming(function, [&] {
      if (program != nullptr) result = unroll(*program, model_.graph, limiter_);
      if (!result.guards.empty()) throw Obstacle{"tests the variables"};
    });
    return result;
  }

  // Written out, n running totals have n^2 / 2 terms. So in a long chain every few of them get a
  // variable, from which the next go on. Returns the equalities that define those.
  std::vector<Term> name_running_totals() {
    ExpressionGraph& graph = model_.graph;
    const std::vector<std::int32_t> uses =
        graph.uses({&model_.objective.values, &model_.equality.values, &model_.inequality.values});
    constexpr std::int32_t kNotLinear = std::numeric_limits<std::int32_t>::min();
    std::vector<std::int32_t> depths(graph.size());
    std::vector<NodeId> chosen;
    for (NodeId id = 1; id < graph.size(); ++id) {
      if (graph[id].is_variable()) continue;
      std::int32_t& depth = depths[id];
      bool linear = graph[id].op == Op::Sum;
      for (const Term& part : graph.operands(id)) {
        linear = linear && depths[part.node] != kNotLinear;
        depth = std::max(depth, depths[part.node]);
      }
      if (!linear) depth = kNotLinear;
      if (linear && uses[id] > 1 && ++depth % kTotalsPerName == 0) chosen.push_back(id);
    }
    std::vector<Term> links;
    if (*std::max_element(depths.begin(), depths.end()) < kLongChain) return links;
    for (const NodeId id : chosen) {
      std::vector<Term> parts(graph.operands(id).begin(), graph.operands(id).end());
      parts.push_back({id, -1, 0});
      graph.make_variable(id);
      links.push_back(graph.reduce(Op::Sum, parts));
      model_.lower.push_back(-kInfinity);
      model_.upper.push_back(kInfinity);
      result_.extras.push_back("sum");
    }
    return links;
  }

  // Each entry's node is replaced by its variable's number.
  Expansion linear(const Term& term) {
    Expansion expansion = expander_->expand(term);
    for (Expansion::Entry& entry : expansion.entries) entry.node = column_of(entry.node);
    return expansion;
  }

  NodeId column_of(NodeId id) const {
    if (!model_.graph[id].is_variable()) throw Obstacle{reason_for(model_.graph, id)};
    return static_cast<NodeId>(model_.graph[id].first);
  }

  static void append(SparseRows& rows, const Expansion& row, double factor) {
    for (const Expansion::Entry& entry : row.entries) rows.add(entry.node, factor * entry.weight);
    rows.end_row();
  }

  void add_row(const Term& term, bool turned) {
    const Expansion row = linear(term);
    append(rows_, row, turned ? -1 : 1);
    result_.rhs.push_back((turned ? row.constant : -row.constant) + 0.0);
  }

  void read_objective(NamedSums named) {
    const Expansion objective = expander_->expand(model_.objective.values.front());
    result_.constant = objective.constant;
    std::vector<Product> products;
    for (const Expansion::Entry& entry : objective.entries) {
      if (model_.graph[entry.node].op != Op::Multiply || !model_.graph[entry.node].finite) {
        result_.cost[column_of(entry.node)] += entry.weight;
        continue;
      }
      const Term& a = model_.graph.operands(entry.node)[0];
      const Term& b = model_.graph.operands(entry.node)[1];
      const double ratio = b.scale / a.scale;
      if (a.node == b.node && b.offset == ratio * a.offset) {
        products.push_back({entry.weight * ratio, linear(a), std::nullopt});
      } else {
        products.push_back({entry.weight, linear(a), linear(b)});
      }
    }
    name_sums(products, named);
    multiply_out(products);
  }

  // Naming the long sums pays where they are few, as with more coefficients than observations.
  void name_sums(std::vector<Product>& products, NamedSums named) {
    const auto length = [](const Product& product) {
      return product.right ? 0 : static_cast<Index>(product.left.entries.size());
    };
    Index count = 0;
    Index longest = 0;
    for (const Product& product : products) {
      count += length(product) > kLongSum ? 1 : 0;
      longest = std::max(longest, length(product));
    }
    if (named == NamedSums::Long && 2 * count > longest) return;
    for (Product& product : products) {
      const bool is_sum = length(product) > (product.left.constant == 0 ? 1 : 0);
      if (named == NamedSums::All ? !is_sum : length(product) <= kLongSum) continue;
      const auto column = static_cast<NodeId>(result_.cost.size());
      product.left.entries.push_back({column, -1});
      append(rows_, product.left, 1);
      result_.rhs.push_back(-product.left.constant);
      result_.cost.push_back(0);
      result_.lower.push_back(-kInfinity);
      result_.upper.push_back(kInfinity);
      result_.extras.push_back("sum");
      product.left = {{{column, 1}}, 0};
    }
  }

  void multiply_out(const std::vector<Product>& products) {
    SparseRows lefts;
    SparseRows rights;
    for (const Product& product : products) {
      const Expansion& left = product.left;
      const Expansion& right = product.right ? *product.right : left;
      result_.constant += product.weight * left.constant * right.constant;
      for (const Expansion::Entry& entry : left.entries) {
        result_.cost[entry.node] += product.weight * right.constant * entry.weight;
      }
      for (const Expansion::Entry& entry : right.entries) {
        result_.cost[entry.node] += product.weight * left.constant * entry.weight;
      }
      append(lefts, left, product.weight);
      append(rights, right, 1);
    }
    if (products.empty()) return;
    result_.quadratic =
        symmetric_product(lefts, rights, static_cast<Index>(result_.cost.size()), limiter_);
  }

  GraphModel model_;
  Limiter& limiter_;
  std::optional<Expander> expander_;
  SparseRows rows_;
  MatrixModel result_;
};

}  // namespace

bool may_be_quadratic(const ModelPrograms& programs) {
  for (const Program* program : {programs.objective, programs.equality, programs.inequality}) {
    if (program == nullptr) continue;
    for (const Block& block : program->blocks) {
      for (const Instruction& in : block.code) {
        if (!may_be_quadratic(*program, in, program == programs.objective)) return false;
      }
    }
  }
  return true;
}

MatrixModel read_matrices(const ModelPrograms& programs, const std::vector<int>& rows,
                          NamedSums named, Limiter& limiter) {
  return MatrixReader(programs, limiter).run(rows, named);
}

}  // namespace optimlab::structure
