#include "core/minimum_degree.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace optimlab {

namespace {

// An eliminated node stays in the graph as a clique, which stands for all edges among its members.
// Nodes with the same neighbours are merged into one of greater weight.
class CliqueGraph {
 public:
  CliqueGraph(std::vector<Index> start, std::vector<int> neighbours, Limiter& limiter)
      : size_(static_cast<int>(start.size()) - 1),
        start_(std::move(start)),
        links_(std::move(neighbours)),
        limiter_(limiter),
        nodes_(size_),
        members_(size_),
        first_of_degree_(size_ + 1, -1),
        first_of_hash_(size_, -1),
        seen_by_(size_, -1) {
    for (int i = 0; i < size_; ++i) {
      nodes_[i].degree = nodes_[i].length = static_cast<int>(start_[i + 1] - start_[i]);
      nodes_[i].last_merged = i;
      enlist(i);
    }
  }

  std::vector<int> order() && {
    while (static_cast<int>(order_.size()) < size_) {
      while (first_of_degree_[least_degree_] < 0) ++least_degree_;
      eliminate(first_of_degree_[least_degree_]);
    }
    return std::move(order_);
  }

 private:
  enum class Kind : std::uint8_t { Open, Clique, Gone };

  struct Node {
    Kind kind = Kind::Open;
    int weight = 1;   // of a clique: that of its members
    int pivot = -1;   // the latest whose clique holds this node, or overlaps this clique
    int outside = 0;  // of a clique: the weight of its members that are not in that pivot's
    int length = 0;   // of its links
    int degree = 0;
    int previous = -1;  // in the list of its degree, or else its hash
    int next = -1;
    int next_merged = -1;
    int last_merged = -1;
  };

  struct Links {
    int* first;
    int* last;

    int* begin() const { return first; }
    int* end() const { return last; }
  };

  Links links_of(int i) {
    return {links_.data() + start_[i], links_.data() + start_[i] + nodes_[i].length};
  }

  void enlist(int i) {
    Node& node = nodes_[i];
    node.previous = -1;
    node.next = std::exchange(first_of_degree_[node.degree], i);
    if (node.next >= 0) nodes_[node.next].previous = i;
    least_degree_ = std::min(least_degree_, node.degree);
  }

  void delist(int i) {
    const Node& node = nodes_[i];
    (node.previous < 0 ? first_of_degree_[node.degree] : nodes_[node.previous].next) = node.next;
    if (node.next >= 0) nodes_[node.next].previous = node.previous;
  }

  void put_in_order(int i) {
    nodes_[i].kind = Kind::Gone;
    for (; i >= 0; i = nodes_[i].next_merged) order_.push_back(i);
  }

  void absorb(int clique) {
    nodes_[clique].kind = Kind::Gone;
    std::vector<int>().swap(members_[clique]);
  }

  void gather_clique(int pivot) {
    clique_.clear();
    const auto take = [&](int i) {
      if (nodes_[i].kind != Kind::Open || std::exchange(nodes_[i].pivot, pivot) == pivot) return;
      delist(i);
      clique_.push_back(i);
    };
    for (const int link : links_of(pivot)) {
      take(link);
      if (nodes_[link].kind != Kind::Clique) continue;
      for (const int member : members_[link]) take(member);
      absorb(link);
    }
  }

  void measure_overlaps(int pivot) {
    for (const int i : clique_) {
      limiter_.tick(Index{8} * nodes_[i].length);
      for (const int link : links_of(i)) {
        Node& other = nodes_[link];
        if (other.kind != Kind::Clique) continue;
        if (std::exchange(other.pivot, pivot) != pivot) other.outside = other.weight;
        other.outside -= nodes_[i].weight;
      }
    }
  }

  // Replaces the links that the pivot's clique covers, of which there is at least one, by a link to
  // it. A node with no others can be eliminated at once.
  void relink(int i, int pivot) {
    Node& node = nodes_[i];
    int* kept = links_of(i).first;
    Index reach = 0;
    Index hash = 0;
    for (const int link : links_of(i)) {
      const Node& other = nodes_[link];
      if (other.kind == Kind::Clique && other.outside == 0) absorb(link);
      if (other.kind == Kind::Gone || (other.kind == Kind::Open && other.pivot == pivot)) continue;
      reach += other.kind == Kind::Clique ? other.outside : other.weight;
      hash += link;
      *kept++ = link;
    }
    if (reach == 0) return put_in_order(i);
    *kept++ = pivot;
    node.length = static_cast<int>(kept - links_of(i).first);
    node.degree = static_cast<int>(std::min<Index>(node.degree, reach));
    node.previous = static_cast<int>(hash % size_);
    node.next = std::exchange(first_of_hash_[node.previous], i);
  }

  void merge_twins(int hash) {
    for (int i = std::exchange(first_of_hash_[hash], -1); i >= 0; i = nodes_[i].next) {
      Node& node = nodes_[i];
      if (node.kind != Kind::Open || node.next < 0) continue;
      ++comparison_;
      for (const int link : links_of(i)) seen_by_[link] = comparison_;
      const auto is_shared = [&](int link) { return seen_by_[link] == comparison_; };
      for (int j = node.next; j >= 0; j = nodes_[j].next) {
        Node& twin = nodes_[j];
        limiter_.tick(twin.length);
        if (twin.kind != Kind::Open || twin.length != node.length ||
            !std::all_of(links_of(j).first, links_of(j).last, is_shared)) {
          continue;
        }
        twin.kind = Kind::Gone;
        node.weight += twin.weight;
        nodes_[std::exchange(node.last_merged, twin.last_merged)].next_merged = j;
      }
    }
  }

  void drop_gone_members() {
    clique_.erase(std::remove_if(clique_.begin(), clique_.end(),
                                 [&](int i) { return nodes_[i].kind == Kind::Gone; }),
                  clique_.end());
  }

  void eliminate(int pivot) {
    delist(pivot);
    put_in_order(pivot);
    gather_clique(pivot);
    measure_overlaps(pivot);
    for (const int i : clique_) relink(i, pivot);
    drop_gone_members();
    for (const int i : clique_) merge_twins(nodes_[i].previous);
    drop_gone_members();

    int weight = 0;
    for (const int i : clique_) weight += nodes_[i].weight;
    const int left = size_ - static_cast<int>(order_.size());
    for (const int i : clique_) {
      nodes_[i].degree = std::min(nodes_[i].degree + weight, left) - nodes_[i].weight;
      enlist(i);
    }
    nodes_[pivot].kind = Kind::Clique;
    nodes_[pivot].weight = weight;
    members_[pivot] = clique_;
  }

  int size_;
  std::vector<Index> start_;
  std::vector<int> links_;
  Limiter& limiter_;
  std::vector<Node> nodes_;
  std::vector<std::vector<int>> members_;
  std::vector<int> first_of_degree_;
  std::vector<int> first_of_hash_;
  std::vector<Index> seen_by_;
  Index comparison_ = 0;
  int least_degree_ = 0;
  std::vector<int> clique_;
  std::vector<int> order_;
};

}  // namespace

std::vector<int> minimum_degree_order(std::vector<Index> start, std::vector<int> neighbours,
                                      Limiter& limiter) {
  return CliqueGraph(std::move(start), std::move(neighbours), limiter).order();
}

}  // namespace optimlab
