#include "linear/milp/partner.h"

#include <utility>

namespace optimlab::linear {

namespace {

double least_bound_of(const std::vector<Node>& nodes) {
  double least = kInfinity;
  for (const Node& node : nodes) least = std::min(least, node.bound);
  return least;
}

}  // namespace

void Partner::connect(Incumbent& incumbent) {
  incumbent_ = &incumbent;
  incumbent.on_find([this](const Numbers& x) { send_point(x); });
  if (incumbent.value() < kInfinity) send_point(incumbent.point());
  if (!early_point_.empty()) incumbent.adopt(std::move(early_point_));
}

void Partner::send_point(const Numbers& x) {
  thread_.post([&to = its_view_, x] {
    if (to.incumbent_ == nullptr) {
      to.early_point_ = x;
    } else {
      to.incumbent_->adopt(x);
    }
  });
}

void Partner::send_greeting() {
  thread_.post([&to = its_view_] { to.is_listening_ = true; });
}

void Partner::send_relaxed(Relaxed relaxed) {
  thread_.post([&to = its_view_, relaxed = std::move(relaxed)] { to.relaxed_ = relaxed; });
}

void Partner::send_proof() {
  thread_.post([] { throw Proved{}; });
}

void Partner::enter_tree(std::shared_ptr<const SharedTree> tree) {
  tree_ = std::move(tree);
  gifts_.clear();
  gifts_to_confirm_ = 0;
  unconfirmed_.clear();
  report_ = {};
}

void Partner::share(std::shared_ptr<const SharedTree> tree) {
  thread_.post([&to = its_view_, tree] { to.enter_tree(tree); });
  enter_tree(std::move(tree));
}

void Partner::give(std::vector<Node> nodes) {
  unconfirmed_.push_back(least_bound_of(nodes));
  thread_.post([&to = its_view_, tree = tree_, nodes = std::move(nodes)]() mutable {
    if (to.tree_ == tree) to.gifts_.push_back(std::move(nodes));
  });
}

bool Partner::take(NodeQueue& queue) {
  const bool any = !gifts_.empty();
  for (std::vector<Node>& gift : gifts_) {
    for (Node& node : gift) queue.push(std::move(node));
  }
  gifts_to_confirm_ += size_of(gifts_);
  gifts_.clear();
  return any;
}

void Partner::report(const TreeReport& news) {
  thread_.post([&to = its_view_, tree = tree_, news, taken = std::exchange(gifts_to_confirm_, 0)] {
    if (to.tree_ != tree) return;
    to.unconfirmed_.erase(to.unconfirmed_.begin(), to.unconfirmed_.begin() + taken);
    const TreeReport earlier = std::exchange(to.report_, news);
    to.report_.nodes += earlier.nodes;
    to.report_.pivots += earlier.pivots;
    to.report_.samples.insert(to.report_.samples.end(), earlier.samples.begin(),
                              earlier.samples.end());
  });
}

TreeReport Partner::take_report() {
  TreeReport news = report_;
  report_.samples.clear();
  report_.nodes = report_.pivots = 0;
  return news;
}

double Partner::least_bound() const {
  double least = report_.bound;
  for (const double bound : unconfirmed_) least = std::min(least, bound);
  for (const std::vector<Node>& gift : gifts_) least = std::min(least, least_bound_of(gift));
  return least;
}

}  // namespace optimlab::linear
