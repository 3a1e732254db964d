#include "program/gather_runs.h"

namespace optimlab::array_ops {

std::vector<GatherRun> runs_of(const Address* addresses, Address length) {
  constexpr std::size_t kLeastMeanRun = 12;
  std::vector<GatherRun> runs;
  for (Address i = 0; i < length; i += runs.back().count) {
    if (runs.size() * kLeastMeanRun > static_cast<std::size_t>(length)) return {};
    const Address* const at = addresses + i;
    const Address step = i + 1 < length ? at[1] - at[0] : 1;
    Address count = 1;
    while (i + count < length && at[count] - at[count - 1] == step) ++count;
    // The second address may well begin a long run.
    runs.push_back({*at, step, count == 2 ? 1 : count});
  }
  return runs;
}

}  // namespace optimlab::array_ops
