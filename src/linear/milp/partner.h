#pragma once

#include <deque>
#include <memory>

#include "linear/milp/deterministic_scheduler.h"
#include "linear/milp/node_queue.h"
#include "linear/milp/pseudocosts.h"
#include "linear/milp/task.h"

namespace optimlab::linear {

struct SharedTree;

// Thrown in the first thread when the second has shown that no point is better than the incumbent.
struct Proved {};

// What a thread has left of a shared tree, and what it has done since it last said so.
struct TreeReport {
  double bound = kInfinity;
  int open_nodes = 0;
  double doubt = kInfinity;
  Index nodes = 0;
  Index pivots = 0;
  std::vector<Pseudocosts::Sample> samples;
};

// The other thread of a search, as one thread writes to it and has last heard of it. Points are in
// the user's variables.
class Partner {
 public:
  Partner(DeterministicScheduler::Thread& own_thread, Partner& its_view)
      : thread_(own_thread), its_view_(its_view) {}

  // From now on each thread's incumbent hears of the points that the other finds.
  void connect(Incumbent& incumbent);

  // Whether the second thread has said that it is there to take nodes.
  void send_greeting();
  bool is_listening() const { return is_listening_; }

  void send_relaxed(Relaxed relaxed);
  const Relaxed& relaxed() const { return relaxed_; }
  void send_proof();

  // The first thread opens a tree to both, and closes it with a null. All news of an earlier tree
  // is then dropped.
  void share(std::shared_ptr<const SharedTree> tree);
  const std::shared_ptr<const SharedTree>& tree() const { return tree_; }

  void give(std::vector<Node> nodes);
  // Moves the nodes that have come into the queue. False if there were none.
  bool take(NodeQueue& queue);
  void report(const TreeReport& news);
  // The counts and the samples are handed out once.
  TreeReport take_report();
  // Whether it has reported since the last nodes reached it.
  bool is_up_to_date() const { return unconfirmed_.empty(); }
  bool is_idle() const { return is_up_to_date() && report_.open_nodes == 0; }
  // Of all the open nodes that are not in this thread's queue.
  double least_bound() const;

 private:
  void send_point(const Numbers& x);
  void enter_tree(std::shared_ptr<const SharedTree> tree);

  DeterministicScheduler::Thread& thread_;
  Partner& its_view_;  // of this thread, which only messages may touch
  Incumbent* incumbent_ = nullptr;
  Numbers early_point_;  // that came before there was an incumbent
  bool is_listening_ = false;
  Relaxed relaxed_;
  std::shared_ptr<const SharedTree> tree_;
  std::vector<std::vector<Node>> gifts_;
  int gifts_to_confirm_ = 0;
  std::deque<double> unconfirmed_;  // the bounds of gifts that no report covers yet
  TreeReport report_;
};

}  // namespace optimlab::linear
