#include "linear/milp/node_queue.h"

#include "core/status.h"

namespace optimlab::linear {

namespace {

constexpr Index kMostBasisBytes = 500000000;
constexpr std::size_t kMostOpenNodes = 4000000;

}  // namespace

// A loop, since letting each link free the next would overflow the stack on a deep path.
Path::~Path() {
  std::shared_ptr<Path> link = std::move(parent);
  while (link && link.use_count() == 1) link = std::shared_ptr<Path>(std::move(link->parent));
}

Node detached(Node node) {
  auto whole = std::make_shared<Path>();
  std::vector<BoundChange> concluded;
  for (const Path* path = node.path.get(); path != nullptr; path = path->parent.get()) {
    const auto middle = path->changes.begin() + path->branchings;
    whole->changes.insert(whole->changes.end(), path->changes.begin(), middle);
    concluded.insert(concluded.end(), middle, path->changes.end());
  }
  whole->branchings = size_of(whole->changes);
  whole->changes.insert(whole->changes.end(), concluded.begin(), concluded.end());
  node.path = std::move(whole);
  return node;
}

void NodeQueue::push(Node node) {
  if (by_bound_.size() >= kMostOpenNodes) {
    throw Halt{{Status::IterationLimit,
                "The search has 4 million open nodes, which is all that it may keep; allow a wider "
                "`gap` or tighten the model."}};
  }
  if (basis_bytes_ > kMostBasisBytes) node.basis = PackedBasis();
  basis_bytes_ += size_of(node.basis.places);
  if (free_slots_.empty()) {
    free_slots_.push_back(size_of(slots_));
    slots_.emplace_back();
  }
  const int slot = free_slots_.back();
  free_slots_.pop_back();
  by_bound_.emplace(node.bound, -slot);
  by_estimate_.emplace(node.estimate, -slot);
  slots_[slot] = std::move(node);
}

Node NodeQueue::take(int slot) {
  Node node = std::move(slots_[slot]);
  by_bound_.erase({node.bound, -slot});
  by_estimate_.erase({node.estimate, -slot});
  basis_bytes_ -= size_of(node.basis.places);
  free_slots_.push_back(slot);
  return node;
}

void NodeQueue::prune(double cutoff) {
  while (!empty() && by_bound_.rbegin()->first > cutoff) take(-by_bound_.rbegin()->second);
}

}  // namespace optimlab::linear
