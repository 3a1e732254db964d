#include "program/structure/unrolled_algebra.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "program/structure/tolerances.h"

namespace optimlab::structure {

namespace {

// Each method leaves in `result` what its namesake in array_ops does.
class Algebra {
 public:
  Algebra(ExpressionGraph& graph, BranchTrace& trace, Limiter& limiter)
      : graph_(graph), trace_(trace), limiter_(limiter) {}

  void order(Op op, const Term* a, Index n, Term* result) {
    std::vector<std::pair<double, Index>> items;
    for (Index i = 0; i < n; ++i) items.emplace_back(trace_.value(graph_, a[i]), i);
    std::sort(items.begin(), items.end());
    limiter_.tick(kWorkPerEntry * n);
    for (Index first = 0, end = 0; first < n; first = end) {
      for (++end; end < n; ++end) {
        const Term& lower = a[items[end - 1].second];
        if (trace_.decide(graph_, graph_.apply(Op::Less, lower, a[items[end].second])) != 0) break;
        trace_.decide(graph_, graph_.apply(Op::Equal, lower, a[items[end].second]));
      }
      for (Index i = first; i < end; ++i) {
        if (op == Op::Ranks) {
          result[items[i].second] = Term::constant(static_cast<double>(1 + first + end) / 2);
        } else {
          result[i] = Term::constant(static_cast<double>(1 + items[i].second));
        }
      }
    }
  }

  void eliminate(const Term* given, Index n, Term* a) {
    Term* const rows = std::copy_n(given, n * n, a);
    for (Index k = 0; k < n; ++k) rows[k] = Term::constant(static_cast<double>(k + 1));
    rows[n] = Term::constant(1);
    // The condition number, which only tells when to leave a point to R.
    rows[n + 1] = Term::constant(1);
    const auto smaller = [&](const Term& x, const Term& y) {
      return std::abs(trace_.value(graph_, x)) < std::abs(trace_.value(graph_, y));
    };
    for (Index k = 0; k < n; ++k) {
      Term* const column = a + k * n;
      for (Index i = 1; i < n; ++i)
        column[i] = less_products(column[i], a + i, n, column, std::min(i, k));
      const Index pivot = std::max_element(column + k, column + n, smaller) - column;
      if (pivot != k) rows[n] = rows[n].times(-1);
      for (Index j = 0; j <= n; ++j) std::swap(a[k + j * n], a[pivot + j * n]);
      for (Index i = k + 1; i < n; ++i) {
        column[i] = graph_.apply(Op::Divide, column[i], column[k]);
        trace_.decide(graph_,
                      graph_.apply(Op::Exceeds, column[i], Term::constant(tol::kMostMultiplier)));
      }
    }
  }

  void cholesky(const Term* given, Index n, Term* r) {
    std::fill_n(r, n * n, Term{});
    for (Index k = 0; k < n; ++k) {
      Term* const column = r + k * n;
      for (Index i = 0; i <= k; ++i) {
        const Term rest = less_products(given[i + k * n], r + i * n, 1, column, i);
        column[i] =
            i < k ? graph_.apply(Op::Divide, rest, r[i + i * n]) : graph_.apply(Op::Sqrt, rest, {});
      }
    }
  }

  void back_solve(const Term* u, Index n, const Term* b, Term* x) {
    for (Index k = n - 1; k >= 0; --k) {
      const Term* const diagonal = u + k + k * n;
      const Term rest =
          k + 1 < n ? less_products(b[k], diagonal + n, n, x + k + 1, n - k - 1) : b[k];
      x[k] = graph_.apply(Op::Divide, rest, *diagonal);
    }
  }

 private:
  static constexpr Index kWorkPerEntry = 20;

  // from - the sum of a[k * stride] * b[k].
  Term less_products(const Term& from, const Term* a, Index stride, const Term* b, Index count) {
    limiter_.tick(kWorkPerEntry * (count + 1));
    terms_.assign(1, from);
    for (Index k = 0; k < count; ++k)
      terms_.push_back(graph_.apply(Op::Multiply, a[k * stride], b[k]).times(-1));
    return graph_.reduce(Op::Sum, terms_);
  }

  ExpressionGraph& graph_;
  BranchTrace& trace_;
  Limiter& limiter_;
  std::vector<Term> terms_;
};

}  // namespace

bool unroll_algebra(const Instruction& in, Term* memory, ExpressionGraph& graph, BranchTrace& trace,
                    Limiter& limiter) {
  Algebra algebra(graph, trace, limiter);
  switch (in.op) {
    case Op::Order:
    case Op::Sorting:
    case Op::Ranks:
      algebra.order(in.op, memory + in.a.at, in.length, memory + in.result.at);
      return true;
    case Op::Eliminate:
      algebra.eliminate(memory + in.a.at, in.c.at, memory + in.result.at);
      return true;
    case Op::Cholesky:
      algebra.cholesky(memory + in.a.at, in.c.at, memory + in.result.at);
      return true;
    case Op::BackSolve:
      for (Address first = 0; first < in.length; first += in.c.at)
        algebra.back_solve(memory + in.a.at, in.c.at, memory + in.b.at + first,
                           memory + in.result.at + first);
      return true;
    default:
      return false;
  }
}

}  // namespace optimlab::structure
