#include "linear/sifting.h"

#include <utility>

namespace optimlab::linear {

namespace {

class Sifter {
 public:
  Sifter(const Model& model, const Scaling& scaling, Limiter& limiter, Basis& basis)
      : model_(model),
        scaling_(scaling),
        limiter_(limiter),
        basis_(basis),
        chosen_(model.columns()) {
    part_.row_lower = model.row_lower;
    part_.row_upper = model.row_upper;
    part_units_.row = scaling.row;
    part_units_.objective = scaling.objective;
    basis_.assign(model.columns(), Place::Lower);
    basis_.resize(model.columns() + model.rows(), Place::Basic);
  }

  bool run(const std::function<void()>& on_pivot) {
    constexpr int kFirstPerRow = 6;
    constexpr int kLaterPerRow = 2;
    constexpr int kMostRounds = 40;
    add_stand_ins();
    for (int j = 0; j < model_.columns(); ++j) {
      if (model_.lower[j] != 0) add_column(j);
    }
    add_best_columns(Numbers(model_.rows()), kFirstPerRow, kInfinity);
    for (int round = 0; round < kMostRounds && part_.columns() < model_.columns() / 2; ++round) {
      Simplex simplex(part_, part_units_, limiter_);
      simplex.on_pivot(on_pivot);
      if (round > 0) simplex.load(part_basis());
      const LpEnd end = simplex.solve({}, round > 0);
      keep_basis(simplex.basis());
      // Each column that ends at its upper bound takes a pivot here, where the dual method would
      // flip many at once.
      const auto full = std::count(part_places_.begin(), part_places_.end(), Place::Upper);
      if (round == 0 && full > model_.rows()) return false;
      if (end != LpEnd::Optimal ||
          !add_best_columns(simplex.duals(), kLaterPerRow + round / 2, -tol::kDual))
        break;
    }
    return true;
  }

 private:
  // Costly columns that meet each row while the chosen ones cannot.
  void add_stand_ins() {
    double dearest = 1 / scaling_.objective;
    for (int j = 0; j < model_.columns(); ++j)
      dearest = std::max(dearest, std::abs(model_.cost[j]) * scaling_.column[j]);
    for (int i = 0; i < model_.rows(); ++i) {
      if (model_.row_lower[i] <= 0 && model_.row_upper[i] >= 0) continue;
      part_.add_variable(tol::kStandInCost * dearest, 0, kInfinity, false);
      part_.by_column.add(i, (model_.row_lower[i] > 0 ? 1 : -1) / scaling_.row[i]);
      part_.by_column.close_line();
      part_units_.column.push_back(1);
      source_.push_back(model_.columns() + i);
      part_places_.push_back(Place::Lower);
    }
  }

  void add_column(int j) {
    if (std::exchange(chosen_[j], true)) return;
    part_.add_variable(model_.cost[j], model_.lower[j], model_.upper[j], false);
    part_.by_column.add_line(model_.by_column[j]);
    part_units_.column.push_back(scaling_.column[j]);
    source_.push_back(j);
    part_places_.push_back(Place::Lower);
  }

  // Each row takes its columns of least reduced cost, of those below `limit`. False if none does.
  bool add_best_columns(const Numbers& duals, int per_row, double limit) {
    Entries best(static_cast<std::size_t>(model_.rows()) * per_row, {-1, limit});
    for (int j = 0; j < model_.columns(); ++j) {
      if (chosen_[j] || model_.upper[j] <= 0) continue;
      const Line column = model_.by_column[j];
      limiter_.tick(Index{4} * column.size());
      double reduced =
          (model_.cost[j] - dot(column, duals)) * scaling_.column[j] * scaling_.objective;
      if (reduced >= limit) continue;
      // Otherwise all rows would settle their ties for the same few columns.
      reduced -= tol::kDual * jitter_.next();
      for (const Entry& entry : column) {
        Entry* first = &best[static_cast<std::size_t>(entry.index) * per_row];
        Entry* place = first + per_row - 1;
        if (reduced >= place->value) continue;
        for (; place > first && reduced < place[-1].value; --place) *place = place[-1];
        *place = {j, reduced};
      }
    }
    const int before = part_.columns();
    for (const Entry& entry : best) {
      if (entry.index >= 0) add_column(entry.index);
    }
    return part_.columns() > before;
  }

  Basis part_basis() const {
    Basis basis = part_places_;
    basis.insert(basis.end(), row_places_.begin(), row_places_.end());
    return basis;
  }

  // A stand-in that is still basic leaves its place to its row.
  void keep_basis(const Basis& of_part) {
    part_places_.assign(of_part.begin(), of_part.begin() + part_.columns());
    row_places_.assign(of_part.begin() + part_.columns(), of_part.end());
    std::copy(row_places_.begin(), row_places_.end(), basis_.begin() + model_.columns());
    for (int k = 0; k < part_.columns(); ++k) {
      if (source_[k] < model_.columns() || part_places_[k] == Place::Basic)
        basis_[source_[k]] = part_places_[k];
    }
  }

  const Model& model_;
  const Scaling& scaling_;
  Limiter& limiter_;
  Basis& basis_;
  Flags chosen_;
  Jitter jitter_;

  Model part_;
  Scaling part_units_;
  Indices source_;  // the variable of the model that each column of the part is, or stands in for
  Basis part_places_;
  Basis row_places_;
};

}  // namespace

// Columns are left out at 0, and the number of rows limits how many can leave it unless they have
// upper bounds.
bool is_worth_sifting(const Model& model) {
  constexpr int kFewColumns = 10000;
  constexpr int kColumnsPerRow = 20;
  int resting = 0;
  for (int j = 0; j < model.columns(); ++j)
    resting += model.lower[j] == 0 && (model.cost[j] >= 0 || model.upper[j] == kInfinity);
  return model.rows() > 0 && resting > kFewColumns &&
         resting / kColumnsPerRow > model.rows() + model.columns() - resting;
}

bool sift(const Model& model, const Scaling& scaling, const std::function<void()>& on_pivot,
          Limiter& limiter, Basis& basis) {
  return Sifter(model, scaling, limiter, basis).run(on_pivot);
}

}  // namespace optimlab::linear
