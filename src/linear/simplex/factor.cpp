#include "linear/simplex/factor.h"

#include <cmath>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr double kSparseDensity = 0.12;
constexpr int kMostUpdates = 1000;

void keep(const SparseVector& v, Entries& copy) {
  copy.clear();
  for (const int i : v) {
    if (std::abs(v.value[i]) > tol::kDroppedEntry) copy.push_back({i, v.value[i]});
  }
}

void note_density(SparseVector& v) {
  v.usual_density += 0.1 * (v.count / (v.size() + 1.0) - v.usual_density);
}

inline void eliminate(PooledLists<Entry>& lists, int row, double* x) {
  const double multiple = x[row];
  if (std::abs(multiple) <= tol::kDroppedEntry) return;
  for (const auto [i, value] : lists[row]) x[i] -= multiple * value;
}

}  // namespace

void Factor::start(int rows) {
  rows_ = rows;
  lower_columns_.reset(rows);
  upper_columns_.reset(rows);
  inverse_pivot_.resize(rows);
  lower_order_.rows.clear();
  lower_order_.position.assign(rows, -1);
  etas_.clear();
  eta_rows_.clear();
  wear_ = 0;
}

void Factor::add_pivot(int row, double value) {
  inverse_pivot_[row] = 1 / value;
  lower_order_.position[row] = size_of(lower_order_.rows);
  lower_order_.rows.push_back(row);
}

void Factor::transpose(PooledLists<Entry>& from, PooledLists<Entry>& to, int spare,
                       Indices& nonempty) {
  counts_.assign(rows_, 0);
  nonempty.clear();
  for (const int row : lower_order_.rows) {
    if (from.length(row) > 0) nonempty.push_back(row);
    nonzeros_ += from.length(row);
    for (const Entry& entry : from[row]) ++counts_[entry.index];
  }
  to.reset(rows_);
  for (const int row : lower_order_.rows) to.open(row, counts_[row] + spare);
  for (const int row : nonempty) {
    for (const auto [i, value] : from[row]) to.put(i, {row, value});
  }
}

void Factor::finish(double work) {
  nonzeros_ = rows_;
  transpose(upper_columns_, upper_rows_, 2, nonempty_lower_rows_);
  transpose(lower_columns_, lower_rows_, 0, nonempty_lower_columns_);
  nonempty_lower_rows_.clear();
  for (int k = rows_ - 1; k >= 0; --k) {
    const int row = lower_order_.rows[k];
    if (counts_[row] > 0) nonempty_lower_rows_.push_back(row);
  }
  upper_order_ = lower_order_;
  pending_.assign(rows_ / 64 + 1, 0);
  fresh_nonzeros_ = nonzeros_;
  build_work_ = work + 20.0 * nonzeros_ + 40.0 * rows_;
}

bool Factor::is_sparse(const SparseVector& v) const {
  return v.usual_density < kSparseDensity && v.count < kSparseDensity * rows_;
}

// Visits only the pivots that the vector reaches. They wait as bits, in pivot order.
template <bool kBackward, bool kDivide>
void Factor::sparse_pass(PooledLists<Entry>& lists, const Order& order, SparseVector& v) {
  std::uint64_t* pending = pending_.data();
  const int* position = order.position.data();
  double* x = v.value.data();
  const auto mark = [&](int i) {
    const auto place = static_cast<unsigned>(position[i]);
    pending[place / 64] |= std::uint64_t{1} << (place % 64);
  };
  for (const int i : v) mark(i);
  int count = 0;
  const int words = size_of(pending_);
  for (int step = 0; step < words; ++step) {
    const int word = kBackward ? words - 1 - step : step;
    while (pending[word] != 0) {
      const int bit =
          kBackward ? 63 - __builtin_clzll(pending[word]) : __builtin_ctzll(pending[word]);
      pending[word] ^= std::uint64_t{1} << bit;
      const int row = order.rows[64 * word + bit];
      if (std::abs(x[row]) <= tol::kDroppedEntry) {
        x[row] = 0;
        continue;
      }
      const double multiple = kDivide ? x[row] *= inverse_pivot_[row] : x[row];
      v.index[count++] = row;
      for (const auto [i, value] : lists[row]) {
        x[i] -= multiple * value;
        mark(i);
      }
    }
  }
  v.count = count;
}

template <bool kBackward>
void Factor::dense_upper_pass(PooledLists<Entry>& lists, SparseVector& v) {
  double* x = v.value.data();
  int count = 0;
  const int steps = size_of(upper_order_.rows);
  for (int step = 0; step < steps; ++step) {
    const int row = upper_order_.rows[kBackward ? steps - 1 - step : step];
    if (std::abs(x[row]) <= tol::kDroppedEntry) {
      x[row] = 0;
      continue;
    }
    const double multiple = x[row] *= inverse_pivot_[row];
    v.index[count++] = row;
    for (const auto [i, value] : lists[row]) x[i] -= multiple * value;
  }
  v.count = count;
}

void Factor::solve(SparseVector& v, bool for_update) {
  const bool sparse = is_sparse(v);
  if (sparse) {
    sparse_pass<false, false>(lower_columns_, lower_order_, v);
  } else {
    for (const int row : nonempty_lower_columns_) eliminate(lower_columns_, row, v.value.data());
  }
  for (int k = 0; k < updates(); ++k) {
    const double change = dot(etas_[k], v.value);
    if (!sparse) {
      v.value[eta_rows_[k]] -= change;
    } else if (change != 0) {
      v.add(eta_rows_[k], -change);
    }
  }
  if (for_update) {
    if (!sparse) v.list_above(0);
    keep(v, spike_);
  }
  if (sparse) {
    sparse_pass<true, true>(upper_columns_, upper_order_, v);
  } else {
    dense_upper_pass<true>(upper_columns_, v);
  }
  note_density(v);
}

void Factor::solve_both(SparseVector& entering, SparseVector& other) {
  if (is_sparse(entering) || is_sparse(other)) {
    solve(entering, true);
    return solve(other);
  }
  pairs_.resize(rows_ + 1);
  Pair* x = pairs_.data();
  for (int i = 0; i <= rows_; ++i) x[i] = {entering.value[i], other.value[i]};
  const auto matters = [](Pair pair) {
    return std::abs(pair.first) + std::abs(pair.second) > tol::kDroppedEntry;
  };
  const auto subtract = [](Pair from, Pair pair, double times) {
    return Pair{from.first - times * pair.first, from.second - times * pair.second};
  };
  for (const int row : nonempty_lower_columns_) {
    const Pair pair = x[row];
    if (!matters(pair)) continue;
    for (const auto [i, value] : lower_columns_[row]) x[i] = subtract(x[i], pair, value);
  }
  for (int k = 0; k < updates(); ++k) {
    Pair sum = x[eta_rows_[k]];
    for (const auto [i, value] : etas_[k]) sum = subtract(sum, x[i], value);
    x[eta_rows_[k]] = sum;
  }
  spike_.resize(rows_ + 1);
  int length = 0;
  for (int i = 0; i < rows_; ++i) {
    spike_[length] = {i, x[i].first};
    length += std::abs(x[i].first) > tol::kDroppedEntry;
  }
  spike_.resize(length);
  for (auto row = upper_order_.rows.rbegin(); row != upper_order_.rows.rend(); ++row) {
    if (!matters(x[*row])) continue;
    const Pair pair = x[*row] = subtract({0, 0}, x[*row], -inverse_pivot_[*row]);
    for (const auto [i, value] : upper_columns_[*row]) x[i] = subtract(x[i], pair, value);
  }
  int first_count = 0;
  int second_count = 0;
  const auto list = [](SparseVector& v, int& count, int i, double value) {
    const bool kept = std::abs(value) > tol::kDroppedEntry;
    v.value[i] = value * static_cast<double>(kept);
    v.index[count] = i;
    count += static_cast<int>(kept);
  };
  for (int i = 0, end = rows_; i < end; ++i) {
    const Pair pair = x[i];
    list(entering, first_count, i, pair.first);
    list(other, second_count, i, pair.second);
  }
  entering.count = first_count;
  other.count = second_count;
  note_density(entering);
  note_density(other);
}

void Factor::solve_transposed(SparseVector& v, bool for_update) {
  const bool sparse = is_sparse(v);
  if (sparse || v.count == 1) {
    sparse_pass<false, true>(upper_rows_, upper_order_, v);
  } else {
    dense_upper_pass<false>(upper_rows_, v);
  }
  if (for_update) keep(v, eliminated_row_);
  for (int k = updates() - 1; k >= 0; --k) {
    const double multiple = v.value[eta_rows_[k]];
    if (std::abs(multiple) <= tol::kDroppedEntry) continue;
    if (sparse) {
      for (const auto [i, value] : etas_[k]) v.add(i, -multiple * value);
    } else {
      for (const auto [i, value] : etas_[k]) v.value[i] -= multiple * value;
    }
  }
  if (sparse) {
    sparse_pass<true, false>(lower_rows_, lower_order_, v);
  } else {
    for (const int row : nonempty_lower_rows_) eliminate(lower_rows_, row, v.value.data());
    v.list_above(tol::kDroppedEntry);
  }
  note_density(v);
}

void Factor::update(int row, double pivot) {
  nonzeros_ += size_of(spike_) + size_of(eliminated_row_) - upper_columns_.length(row) -
               upper_rows_.length(row);
  for (const Entry& entry : upper_columns_[row]) {
    upper_rows_.erase(entry.index, find_entry(upper_rows_[entry.index].begin(), row));
  }
  for (const Entry& entry : upper_rows_[row]) {
    upper_columns_.erase(entry.index, find_entry(upper_columns_[entry.index].begin(), row));
  }
  upper_rows_.clear(row);
  upper_columns_.open(row, size_of(spike_));
  for (const auto [i, value] : spike_) {
    if (i == row) continue;
    upper_columns_.put(row, {i, value});
    upper_rows_.push(i, {row, value});
  }
  const double old_pivot = 1 / inverse_pivot_[row];
  for (const auto [i, value] : eliminated_row_) {
    if (i != row) etas_.add(i, -value * old_pivot);
  }
  etas_.close_line();
  eta_rows_.push_back(row);
  inverse_pivot_[row] /= pivot;
  upper_order_.rows[upper_order_.position[row]] = rows_;
  upper_order_.position[row] = size_of(upper_order_.rows);
  upper_order_.rows.push_back(row);
  pending_.resize(upper_order_.rows.size() / 64 + 1);
  wear_ += 2.0 * std::max(nonzeros_ - fresh_nonzeros_, 0) + 10.0 * updates();
}

bool Factor::is_worn(double other_work) const {
  return updates() >= kMostUpdates || wear_ > build_work_ + other_work;
}

}  // namespace optimlab::linear
