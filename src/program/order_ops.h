#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "program/rules.h"

namespace optimlab::array_ops {

// Sorting, Order and Ranks, on numbers that are not NaN. Returns the number of ties.
template <class T>
Index order(const Instruction& in, T* v) {
  T* const result = v + in.result.at;
  // The last order is nearly right as a rule, which saves most of the time. Ties go by position,
  // so the outcome does not depend on it.
  const bool warm = in.op != Op::Ranks && primal(result[0]) != 0;
  std::vector<std::pair<double, Address>> items(in.length);
  for (Address i = 0; i < in.length; ++i) {
    const Address from = warm ? static_cast<Address>(primal(result[i])) - 1 : i;
    items[i] = {primal(v[in.a.at + from]), from};
  }
  if (!std::is_sorted(items.begin(), items.end())) std::sort(items.begin(), items.end());
  Index ties = 0;
  for (Address first = 0, end = 0; first < in.length; first = end) {
    for (++end; end < in.length && items[end].first == items[first].first; ++end) ++ties;
    for (Address i = first; i < end; ++i) {
      if (in.op == Op::Ranks) {
        result[items[i].second] = T((1.0 + first + end) / 2);
      } else {
        result[i] = T(1.0 + items[i].second);
      }
    }
  }
  return ties;
}

}  // namespace optimlab::array_ops
