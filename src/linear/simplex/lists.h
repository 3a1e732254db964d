#pragma once

#include "linear/model/sparse.h"

namespace optimlab::linear {

// Lists that share one pool, so that refilling them allocates nothing. A list that outgrows its
// room moves to the end of the pool.
template <class Item>
class PooledLists {
 public:
  struct View {
    Item* first;
    Item* last;

    Item* begin() const { return first; }
    Item* end() const { return last; }
  };

  void reset(int lists) {
    extents_.assign(lists, {});
    used_ = 0;
  }

  // Starts the list afresh, with room for that many items.
  void open(int list, int room) {
    if (used_ + room > size_of(pool_))
      pool_.resize(static_cast<std::size_t>(used_ + room) * 5 / 4 + 64);
    extents_[list] = {used_, used_, used_ + room};
    used_ += room;
  }

  void make_room(int list, int more) {
    const Extent old = extents_[list];
    if (old.end + more <= old.limit) return;
    const int length = old.end - old.begin;
    open(list, length + more + length / 2 + 4);
    std::copy_n(pool_.begin() + old.begin, length, pool_.begin() + extents_[list].begin);
    extents_[list].end += length;
  }

  // There must be room.
  void put(int list, Item item) { pool_[extents_[list].end++] = item; }

  void push(int list, Item item) {
    make_room(list, 1);
    put(list, item);
  }

  void erase(int list, Item* item) { *item = pool_[--extents_[list].end]; }
  void clear(int list) { extents_[list].end = extents_[list].begin; }
  int length(int list) const { return extents_[list].end - extents_[list].begin; }

  View operator[](int list) {
    return {pool_.data() + extents_[list].begin, pool_.data() + extents_[list].end};
  }

 private:
  struct Extent {
    int begin = 0;
    int end = 0;
    int limit = 0;
  };

  std::vector<Extent> extents_;
  std::vector<Item> pool_;
  int used_ = 0;
};

// The entry must be there.
inline Entry* find_entry(Entry* first, int index) {
  while (first->index != index) ++first;
  return first;
}

// Items filed by a count, to find those with the least at once.
class CountBuckets {
 public:
  void reset(int items, int largest_count) {
    items_ = items;
    next_.assign(items + largest_count + 1, -1);
    previous_.resize(items);
  }
  void insert(int item, int count) {
    const int head = items_ + count;
    next_[item] = next_[head];
    previous_[item] = head;
    if (next_[head] >= 0) previous_[next_[head]] = item;
    next_[head] = item;
  }
  void remove(int item) {
    next_[previous_[item]] = next_[item];
    if (next_[item] >= 0) previous_[next_[item]] = previous_[item];
  }
  int first(int count) const { return next_[items_ + count]; }
  int next(int item) const { return next_[item]; }

 private:
  int items_ = 0;
  Indices next_;
  Indices previous_;
};

}  // namespace optimlab::linear
