#include "bridge/vertex_labels.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>

#include "bridge/traced_results.h"
#include "core/buffer.h"
#include "core/hash.h"

namespace optimlab::graph {

namespace {

using Ends = std::array<SEXP, 2>;

Rcpp::List numbering(SEXP labels, SEXP from, SEXP to) {
  return Rcpp::List::create(Rcpp::Named("labels") = labels, Rcpp::Named("from") = from,
                            Rcpp::Named("to") = to);
}

// Calls visit(row, number) along an integer or a double column.
template <class Visit>
void for_each_number(SEXP column, Visit visit) {
  const auto go_through = [&](const auto* numbers) {
    for (Index i = 0, rows = Rf_xlength(column); i < rows; ++i) visit(i, numbers[i]);
  };
  TYPEOF(column) == INTSXP ? go_through(INTEGER_RO(column)) : go_through(REAL_RO(column));
}

// Gives keys the numbers 1, 2, ... as they first come. Open addressing, at most half full.
template <class Key>
class FirstSeen {
 public:
  std::vector<Key> keys;

  int number(Key key) {
    Slot& slot = find(key);
    if (slot.number != 0) return slot.number;
    keys.push_back(key);
    const int count = static_cast<int>(keys.size());
    slot = {key, count};
    if (count > slots_.size() / 2) {
      bits_ += 2;
      slots_ = Buffer<Slot>(Index{1} << bits_, Slot{});
      for (int i = 0; i < count; ++i) find(keys[i]) = {keys[i], i + 1};
    }
    return count;
  }

 private:
  struct Slot {
    Key key;
    int number;
  };

  static std::uint64_t bits_of(SEXP text) { return reinterpret_cast<std::uintptr_t>(text); }
  static std::uint64_t bits_of(double number) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    return bits;
  }

  Slot& find(Key key) {
    auto at = static_cast<Index>(mixed(bits_of(key)) >> (64 - bits_));
    while (slots_[at].number != 0 && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  int bits_ = 7;
  Buffer<Slot> slots_{Index{1} << bits_, Slot{}};
};

// R keeps one copy of each string in each encoding, so its address will do as a key.
Rcpp::List number_text(const Ends& ends) {
  const Index rows = Rf_xlength(ends[0]);
  const RObject from = fresh_vector(INTSXP, rows);
  const RObject to = fresh_vector(INTSXP, rows);
  const std::array<const SEXP*, 2> texts{STRING_PTR_RO(ends[0]), STRING_PTR_RO(ends[1])};
  const std::array<int*, 2> positions{INTEGER(from), INTEGER(to)};
  FirstSeen<SEXP> seen;
  for (Index i = 0; i < rows; ++i) {
    for (const int end : {0, 1}) positions[end][i] = seen.number(texts[end][i]);
  }
  const RObject labels = fresh_vector(STRSXP, static_cast<Index>(seen.keys.size()));
  for (Index i = 0; i < Rf_xlength(labels); ++i) SET_STRING_ELT(labels, i, seen.keys[i]);
  return numbering(labels, from, to);
}

Rcpp::List number_scattered(const Ends& ends) {
  const Index rows = Rf_xlength(ends[0]);
  const std::array<RObject, 2> positions{fresh_vector(INTSXP, rows), fresh_vector(INTSXP, rows)};
  FirstSeen<double> seen;
  for (const int end : {0, 1}) {
    int* out = INTEGER(positions[end]);
    // Adding zero turns -0 into 0.
    for_each_number(ends[end], [&](Index i, double label) { out[i] = seen.number(label + 0.0); });
  }
  std::vector<double> labels = seen.keys;
  std::sort(labels.begin(), labels.end());
  std::vector<int> rank(labels.size() + 1);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    rank[seen.number(labels[i])] = static_cast<int>(i + 1);
  }
  for (const RObject& column : positions) {
    int* out = INTEGER(column);
    std::transform(out, out + rows, out, [&](int number) { return rank[number]; });
  }
  return numbering(Rcpp::NumericVector(labels.begin(), labels.end()), positions[0], positions[1]);
}

// Whole numbers from 0 to `largest` index a table. If they are 1 to n, they are their positions.
Rcpp::List number_compact(const Ends& ends, int largest) {
  Buffer<int> position(largest + 1, 0);
  for (SEXP column : ends) {
    for_each_number(column, [&](Index, auto label) { position[static_cast<int>(label)] = 1; });
  }
  const int count = std::accumulate(position.begin(), position.end(), 0);
  const RObject labels = fresh_vector(INTSXP, count);
  int* listed = INTEGER(labels);
  for (int label = 0, next = 0; label <= largest; ++label) {
    if (position[label] == 0) continue;
    listed[next] = label;
    position[label] = ++next;
  }
  const auto positions = [&](SEXP column) -> RObject {
    if (TYPEOF(column) == INTSXP && count == largest && position[0] == 0) return column;
    RObject result = fresh_vector(INTSXP, Rf_xlength(column));
    int* out = INTEGER(result);
    for_each_number(column,
                    [&](Index i, auto label) { out[i] = position[static_cast<int>(label)]; });
    return result;
  };
  return numbering(labels, positions(ends[0]), positions(ends[1]));
}

}  // namespace

Rcpp::List number_vertices(SEXP from, SEXP to) {
  const Ends ends{from, to};
  if (TYPEOF(from) == STRSXP) return number_text(ends);
  // The table with a slot for each whole label is indexed by int.
  constexpr double kMostSlots = 2e9;
  const double most = std::min(8 * static_cast<double>(Rf_xlength(from)) + 1000, kMostSlots);
  bool compact = true;
  int largest = 0;
  for (SEXP column : ends) {
    for_each_number(column, [&](Index, auto label) {
      if (label >= 0 && label <= most && label == static_cast<int>(label)) {
        largest = std::max(largest, static_cast<int>(label));
      } else {
        compact = false;
      }
    });
  }
  return compact ? number_compact(ends, largest) : number_scattered(ends);
}

}  // namespace optimlab::graph
