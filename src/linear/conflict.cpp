#include "linear/conflict.h"

#include <numeric>

#include "linear/model/proofs.h"
#include "linear/model/sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// A list this short is easy to read.
constexpr int kShortConflict = 5;

// Work is counted rather than timed, so that a run can be repeated.
class Allowance {
 public:
  // Twice the work of a solve of `model`, and a few hundredths of a second.
  Allowance(const Model& model, Index pivots) : left_(kFree + 2 * work(model, pivots)) {}

  bool is_spent() const { return left_ <= 0; }
  Index pivots_on(const Model& model) const { return static_cast<Index>(left_ / per_pivot(model)); }
  void charge(const Model& model, Index pivots) { left_ -= work(model, pivots); }

 private:
  static constexpr double kFree = 2e7;
  static constexpr double kSetUpInPivots = 100;

  static double per_pivot(const Model& model) {
    return 100 + model.rows() + model.columns() + 0.1 * model.by_column.nonzeros();
  }
  static double work(const Model& model, Index pivots) {
    return (kSetUpInPivots + static_cast<double>(pivots)) * per_pivot(model);
  }

  double left_;
};

// Those rows, with the variables that are in them and no objective.
Model part_of(const Model& model, const SparseMatrix& by_row, const Indices& rows) {
  Model part;
  SparseMatrix lines;
  Indices place(model.columns(), -1);
  for (const int i : rows) {
    for (const auto [j, value] : by_row[i]) {
      if (place[j] < 0) {
        place[j] = part.columns();
        part.add_variable(0, model.lower[j], model.upper[j], model.integer[j]);
      }
      lines.add(place[j], value);
    }
    lines.close_line();
    part.row_lower.push_back(model.row_lower[i]);
    part.row_upper.push_back(model.row_upper[i]);
  }
  if (part.columns() == 0) part.add_variable(0, 0, 0, false);
  part.by_column = lines.transposed(part.columns());
  return part;
}

// Leaves out ever shorter runs of the `rows`, for good if the rest still conflict. The test may
// shorten the list that it is given.
template <class Conflicts>
void leave_out_rows(Indices& rows, int run, const Allowance& allowance,
                    const Conflicts& conflicts) {
  for (; run > 0; run /= 2) {
    for (int first = 0; first < size_of(rows) && !allowance.is_spent();) {
      const int row = rows[first];
      Indices rest = rows;
      rest.erase(rest.begin() + first, rest.begin() + std::min(first + run, size_of(rest)));
      if (rest.empty() || !conflicts(rest)) {
        first += run;
        continue;
      }
      rows = std::move(rest);
      first = static_cast<int>(std::lower_bound(rows.begin(), rows.end(), row) - rows.begin());
    }
  }
}

Indices support_of(const Numbers& weights) {
  Indices rows;
  for (int i = 0; i < size_of(weights); ++i) {
    if (weights[i] != 0) rows.push_back(i);
  }
  return rows;
}

class CertificateSearch {
 public:
  CertificateSearch(const Model& model, Limiter& limiter, LpResult& result)
      : model_(model),
        limiter_(limiter),
        certificate_(result.certificate),
        allowance_(model, result.pivots),
        by_row_(model.by_column.transposed(model.rows(), &limiter)),
        units_(choose_scaling(model, limiter)),
        rows_(support_of(certificate_)) {}

  void run() {
    if (finds_impossible_row()) return;
    if (size_of(rows_) > kShortConflict) {
      Indices others = sharpest_conflict();
      if (!others.empty() && others.size() < rows_.size() && conflicts(others)) rows_ = others;
    }
    leave_out_rows(rows_, 1, allowance_, [&](Indices& rest) { return conflicts(rest); });
  }

 private:
  bool accept(Numbers weights) {
    if (!Proofs(model_, units_, tol::kProof).infeasible(weights)) return false;
    certificate_ = std::move(weights);
    return true;
  }

  LpResult solved(const Model& part) {
    LpOptions options;
    options.most_pivots = allowance_.pivots_on(part);
    LpResult result;
    solve_lp(part, options, limiter_, result);
    allowance_.charge(part, result.pivots);
    return result;
  }

  bool conflicts(Indices& rows) {
    const LpResult result = solved(part_of(model_, by_row_, rows));
    limiter_.tick(model_.rows() + model_.columns());
    if (result.outcome.status != Status::Infeasible) return false;
    Numbers weights(model_.rows());
    for (int k = 0; k < size_of(rows); ++k) weights[rows[k]] = result.certificate[k];
    allowance_.charge(model_, 0);
    if (!accept(std::move(weights))) return false;
    rows = support_of(certificate_);
    return true;
  }

  bool finds_impossible_row() {
    for (int i = 0; i < model_.rows(); ++i) {
      Activity reach;
      for (const auto [j, value] : by_row_[i]) reach.add(value, model_.lower[j], model_.upper[j]);
      const double margin = tol::kFeasible / units_.row[i];
      const bool too_high = reach.low.total(-kInfinity) > model_.row_upper[i] + margin;
      if (!too_high && !(reach.high.total(kInfinity) < model_.row_lower[i] - margin)) continue;
      Numbers weights(model_.rows());
      weights[i] = too_high ? 1 : -1;
      return accept(std::move(weights));
    }
    return false;
  }

  // Relaxes all rows by one amount, as little as will do. The rows that then bind contradict each
  // other most for their number, so they tend to be few.
  Indices sharpest_conflict() {
    Model relaxed = model_;
    std::fill(relaxed.cost.begin(), relaxed.cost.end(), 0.0);
    relaxed.add_variable(1, 0, kInfinity, false);
    SparseMatrix sides;
    Indices source;
    relaxed.row_upper.clear();
    for (int i = 0; i < model_.rows(); ++i) {
      for (const double sign : {1.0, -1.0}) {
        const double limit = sign > 0 ? model_.row_upper[i] : model_.row_lower[i];
        if (std::isinf(limit)) continue;
        for (const auto [j, value] : by_row_[i]) sides.add(j, sign * value);
        sides.add(model_.columns(), -1 / units_.row[i]);
        sides.close_line();
        relaxed.row_upper.push_back(sign * limit);
        source.push_back(i);
      }
    }
    relaxed.row_lower.assign(source.size(), -kInfinity);
    relaxed.by_column = sides.transposed(relaxed.columns(), &limiter_);
    Indices rows = support_of(solved(relaxed).duals);
    for (int& row : rows) row = source[row];
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
  }

  const Model& model_;
  Limiter& limiter_;
  Numbers& certificate_;
  Allowance allowance_;
  SparseMatrix by_row_;
  Scaling units_;
  Indices rows_;
};

Indices integer_rows(const Model& model, Index nodes, Index pivots, Limiter& limiter) {
  // Presolve, probing and cuts take as long as this many pivots.
  constexpr Index kRootInPivots = 200;
  constexpr Index kLeastNodes = 200;
  Indices rows(model.rows());
  std::iota(rows.begin(), rows.end(), 0);
  Allowance allowance(model, 10 * kRootInPivots + pivots + nodes);
  MilpOptions options;
  options.most_nodes = kLeastNodes + nodes;
  try {
    const SparseMatrix by_row = model.by_column.transposed(model.rows(), &limiter);
    leave_out_rows(rows, (model.rows() + 1) / 2, allowance, [&](const Indices& rest) {
      const Model part = part_of(model, by_row, rest);
      MilpResult result;
      solve_milp(part, options, limiter, result);
      allowance.charge(part, kRootInPivots + result.pivots + result.nodes);
      return result.outcome.status == Status::Infeasible;
    });
    if (!allowance.is_spent()) return rows;
  } catch (const Halt&) {
    return size_of(rows) < model.rows() ? rows : Indices();
  }
  return size_of(rows) < model.rows() ? rows : Indices();
}

}  // namespace

void shorten_certificate(const Model& model, Limiter& limiter, LpResult& result) {
  if (support_of(result.certificate).size() <= 1) return;
  try {
    CertificateSearch(model, limiter, result).run();
  } catch (const Halt&) {
    return;
  }
}

Conflict conflict_of(const Model& model, Numbers certificate) {
  Conflict conflict{support_of(certificate), {}, {}, std::move(certificate), false};
  for (int j = 0; j < model.columns(); ++j) {
    if (model.lower[j] > model.upper[j])
      return {conflict.rows, {j}, {j}, conflict.certificate, false};
    SizedSum combined;
    for (const auto [i, value] : model.by_column[j]) combined.add(value * conflict.certificate[i]);
    const bool from_below = combined.value > 0;
    if (std::abs(combined.value) > tol::kReportedZero * combined.size &&
        std::isfinite(from_below ? model.lower[j] : model.upper[j]))
      (from_below ? conflict.lower : conflict.upper).push_back(j);
  }
  return conflict;
}

Conflict integer_conflict(const Model& model, const MilpResult& search, Limiter& limiter) try {
  LpOptions options;
  options.method = LpMethod::Either;
  LpResult relaxed;
  solve_lp(model, options, limiter, relaxed);
  if (relaxed.outcome.status == Status::Infeasible) {
    shorten_certificate(model, limiter, relaxed);
    return conflict_of(model, std::move(relaxed.certificate));
  }
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j] && std::ceil(model.lower[j] - tol::kWholeSlack) >
                                std::floor(model.upper[j] + tol::kWholeSlack))
      return {{}, {j}, {j}, {}};
  }
  Conflict conflict{integer_rows(model, search.nodes, search.pivots, limiter), {}, {}, {}};
  for (int j = 0; j < model.columns(); ++j) {
    const Line column = model.by_column[j];
    const bool takes_part = std::any_of(column.begin(), column.end(), [&](const Entry& entry) {
      return std::binary_search(conflict.rows.begin(), conflict.rows.end(), entry.index);
    });
    if (takes_part && std::isfinite(model.lower[j])) conflict.lower.push_back(j);
    if (takes_part && std::isfinite(model.upper[j])) conflict.upper.push_back(j);
  }
  return conflict;
} catch (const Halt&) {
  return {};
}

}  // namespace optimlab::linear
