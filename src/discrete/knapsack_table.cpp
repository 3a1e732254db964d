// Dynamic programming. One column of values and one bit for each cell suffice for the traceback.
#include <algorithm>

#include "core/buffer.h"
#include "core/filling.h"
#include "discrete/knapsack.h"

namespace optimlab::discrete {

namespace {

class Table {
 public:
  Table(const Knapsack& sack, Run& run)
      : sack_(sack),
        run_(run),
        words_(sack.room / 64 + 1),
        column_(sack.room + 1),
        taken_(words_ * sack.size) {
    fill_in_time(column_.begin(), column_.size(), 0.0, run.limiter);
  }

  int items_done() const { return done_; }
  void copy_column(double* table) const {
    if (table) std::copy(column_.begin(), column_.end(), table + done_ * column_.size());
  }

  // Works from the bottom up, so that the cells it reads still hold the previous column.
  void add_item() {
    const Units weight = sack_.units[done_];
    const double value = sack_.values[done_];
    for (Index word = words_ - 1; word >= 0; --word) {
      const Index first = std::max<Index>(64 * word, weight);
      std::uint64_t bits = 0;
      for (Index k = std::min<Index>(64 * word + 63, sack_.room); k >= first; --k) {
        const double with = value + column_[k - weight];
        bits |= static_cast<std::uint64_t>(with > column_[k]) << (k & 63);
        column_[k] = std::max(with, column_[k]);
      }
      taken_[done_ * words_ + word] = bits;
      run_.limiter.tick(128);
    }
    run_.evaluations += column_.size();
    ++done_;
  }

  void trace_back() {
    Units room = sack_.room;
    for (int item = done_ - 1; item >= 0; --item) {
      const bool take = taken_[item * words_ + room / 64] >> (room & 63) & 1;
      run_.x[item] = take;
      if (take) run_.f += sack_.values[item];
      run_.step(take ? "take" : "skip",
                {shown(item), static_cast<double>(room) / sack_.units_per_weight, run_.f});
      if (take) room -= sack_.units[item];
    }
  }

 private:
  const Knapsack& sack_;
  Run& run_;
  Index words_;
  Buffer<double> column_;
  Buffer<std::uint64_t> taken_;
  int done_ = 0;
};

}  // namespace

void solve_by_table(const Knapsack& sack, double* table, Run& run) {
  run.name_columns({"item", "room", "value"});
  run.add_iterate();
  Table work(sack, run);
  work.copy_column(table);
  try {
    while (work.items_done() < sack.size) {
      work.add_item();
      work.copy_column(table);
    }
  } catch (...) {
    work.trace_back();
    throw;
  }
  work.trace_back();
  run.finish(Status::Optimal, "The last cell of the table holds the optimum.");
}

}  // namespace optimlab::discrete
