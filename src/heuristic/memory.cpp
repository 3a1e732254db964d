#include "heuristic/memory.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/hash.h"
#include "core/status.h"

namespace optimlab::heuristic {

namespace {

constexpr std::size_t kFirstSlots = 1U << 10U;
// 32 MB. A run that fills them has a quick f, and starts again with an empty memory.
constexpr std::size_t kMostSlots = 1U << 20U;

constexpr double kRecallsPerEvaluation = 20;
constexpr double kLeastRecalls = 2e4;

// Each check waits for this many times the repeats so far, so that checks are few.
constexpr double kCheckSpacing = 2;

bool is_free(const Memory::Entry& entry) { return entry.key[1] == 0; }

}  // namespace

Memory::Memory(Policy policy, double budget)
    : policy_(policy),
      most_recalled_(std::max(kRecallsPerEvaluation * budget, kLeastRecalls)),
      table_(active() ? kFirstSlots : 0) {}

Memory::Key Memory::key_of(const double* x, Index size) {
  Key key{};
  for (Index i = 0; i < size; ++i) {
    const double unsigned_zero = x[i] + 0.0;
    std::uint64_t word = 0;
    std::memcpy(&word, &unsigned_zero, sizeof word);
    // Sums of independent terms are quicker than a chain.
    word = mixed(mixed(word) + static_cast<std::uint64_t>(i + 1) * kGoldenGamma);
    key[0] += word;
    key[1] += (word >> 32U) * (word & 0xFFFFFFFFU);
  }
  key[1] |= 1U;
  return key;
}

Memory::Entry& Memory::slot(const Key& key) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = key[0] & mask;
  while (!is_free(table_[at]) && table_[at].key != key) at = (at + 1) & mask;
  return table_[at];
}

void Memory::make_room() {
  if (2 * filled_ < table_.size()) return;
  if (table_.size() == kMostSlots) {
    std::fill(table_.begin(), table_.end(), Entry());
    filled_ = 0;
    return;
  }
  const std::vector<Entry> old = std::exchange(table_, std::vector<Entry>(2 * table_.size()));
  for (const Entry& entry : old) {
    if (!is_free(entry)) slot(entry.key) = entry;
  }
}

const Memory::Entry* Memory::recall(const Key& key) {
  const Entry& entry = slot(key);
  if (is_free(entry)) return nullptr;
  if (policy_ == Policy::Checked && entry.awaited_at < 0 && ++repeats_ >= next_check_) {
    next_check_ = kCheckSpacing * repeats_;
    return nullptr;
  }
  ++recalled_;
  return &entry;
}

void Memory::await(const Key& key, Index column) {
  make_room();
  Entry& entry = slot(key);
  if (!is_free(entry)) return;
  entry = {key, kNaN, column};
  ++filled_;
}

void Memory::store(const Key& key, double f) {
  if (!active()) return;
  make_room();
  Entry& entry = slot(key);
  if (is_free(entry)) {
    ++filled_;
  } else if (entry.awaited_at < 0 && entry.f != f && !(std::isnan(f) && std::isnan(entry.f))) {
    contradicted_ = true;
    policy_ = Policy::Off;
  }
  entry = {key, f, -1};
}

void Memory::check_novelty() const {
  if (active() && recalled_ > most_recalled_) {
    throw Halt{
        {Status::Stalled, "Nearly all the points that the search tries have been met before."}};
  }
}

}  // namespace optimlab::heuristic
